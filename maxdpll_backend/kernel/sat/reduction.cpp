#include "sat/reduction.hpp"

namespace maxdpll::sat {
namespace {

using namespace params::sat;

// The worst sorts first.
using Ranked = std::pair<std::int64_t, ClauseRef>;

}  // namespace

void reduce_learned(Engine& engine, std::optional<int> limit) {
  ClauseArena& arena = engine.arena();
  const auto is_true = [&](Lit literal) { return engine.trail().is_true(literal); };
  std::vector<Ranked> idle, all;
  for (ClauseRef each = 0; each < arena.end(); each = arena.next(each)) {
    Clause clause = arena[each];
    engine.spend(5);
    if (!clause.is(Clause::kLearned)) continue;
    engine.spend(50 + clause.size());
    const bool is_used = clause.is(Clause::kUsed), was_used = clause.is(Clause::kUsedBefore);
    clause.clear(Clause::kUsed | Clause::kUsedBefore);
    if (is_used) clause.set(Clause::kUsedBefore);
    if (std::any_of(clause.begin(), clause.end(), is_true)) {
      engine.discard(each);
      continue;
    }
    const int rank = clause.glue() + clause.size() / kLiteralsPerRank;
    const Ranked ranked(-(std::int64_t{rank} << 32 | clause.size()), each);
    if (rank > kBestRank && !is_used && !(rank <= kGoodRank && was_used)) idle.push_back(ranked);
    if (limit) all.push_back(ranked);
  }
  const auto last = idle.begin() + count_of(idle) / 4 * kDroppedQuarters;
  std::nth_element(idle.begin(), last, idle.end());
  for (auto each = idle.begin(); each != last; ++each) engine.discard(each->second);

  std::sort(all.begin(), all.end());
  engine.spend(60 * all.size());
  for (const auto& [rank, clause] : all)
    if (engine.learned_clauses() > *limit / 2 ||
        engine.learned_literals() > kMostLearnedLiterals / 2)
      engine.discard(clause);
  engine.collect_garbage();
}

}  // namespace maxdpll::sat
