#include "sat/reduction.hpp"

namespace maxdpll::sat {
namespace {

using namespace params::sat;

// Drops those that a fixed literal satisfies, and lists the others.
std::vector<ClauseRef> open_learned_clauses(Engine& engine) {
  ClauseArena& arena = engine.arena();
  const auto is_true = [&](Lit literal) { return engine.trail().is_true(literal); };
  std::vector<ClauseRef> open;
  for (ClauseRef each = 0; each < arena.end(); each = arena.next(each)) {
    const Clause clause = arena[each];
    engine.spend(5);
    if (!clause.is(Clause::kLearned)) continue;
    engine.spend(50 + clause.size());
    std::any_of(clause.begin(), clause.end(), is_true) ? engine.discard(each)
                                                       : open.push_back(each);
  }
  return open;
}

// In three tiers (Oh): a clause of low glue may stay unused for longer.
void drop_idle(Engine& engine, const std::vector<ClauseRef>& learned) {
  std::vector<std::pair<std::int64_t, ClauseRef>> idle;  // the worst sorts first
  for (ClauseRef each : learned) {
    const Clause clause = engine.arena()[each];
    const int rank = clause.glue() + clause.size() / kLiteralsPerRank;
    if (rank > kBestRank && clause.age() > (rank <= kGoodRank ? 1 : 0))
      idle.emplace_back(-(std::int64_t{rank} << 32 | clause.size()), each);
  }
  const auto last = idle.begin() + count_of(idle) / 4 * kDroppedQuarters;
  std::nth_element(idle.begin(), last, idle.end());
  for (auto each = idle.begin(); each != last; ++each) engine.discard(each->second);
}

// In a small store, tiers would make a branch and bound refute the same subtrees again: it needs
// both its newest clauses, whatever their glue, and the seldom used ones that close the upper tree.
void drop_to_half(Engine& engine, const std::vector<ClauseRef>& learned, int limit) {
  std::vector<std::pair<double, ClauseRef>> ranked;  // the worst sorts first
  for (ClauseRef each : learned) {
    const Clause clause = engine.arena()[each];
    const double rank = clause.glue() + kRankPerLiteral * clause.size();
    ranked.emplace_back(-rank * rank * rank * (clause.age() + 1), each);
  }
  std::sort(ranked.begin(), ranked.end());
  engine.spend(50 * ranked.size());
  for (const auto& [badness, each] : ranked)
    if (engine.learned_clauses() > limit / 2 ||
        engine.learned_literals() > kMostLearnedLiterals / 2)
      engine.discard(each);
}

}  // namespace

void reduce_learned(Engine& engine, std::optional<int> limit) {
  const std::vector<ClauseRef> learned = open_learned_clauses(engine);
  limit ? drop_to_half(engine, learned, *limit) : drop_idle(engine, learned);
  for (ClauseRef each : learned) engine.arena()[each].set_age(engine.arena()[each].age() + 1);
  engine.collect_garbage();
}

}  // namespace maxdpll::sat
