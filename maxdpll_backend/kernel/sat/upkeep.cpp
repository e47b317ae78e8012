// Keeps the learned clauses few and short.
#include <cmath>

#include "sat/solver.hpp"

namespace maxdpll::sat {
namespace {

// Of glue, where twenty literals count as one more: kept for good, and kept through one idle spell.
constexpr int kBestRank = 2, kGoodRank = 6;
// Before this many conflicts, vivifying costs more than it saves.
constexpr std::int64_t kVivifiesFrom = 10'000;

}  // namespace

void Solver::tidy() {
  backtrack(0);
  drop_idle_clauses();
  collect_garbage();
  if (counters_.conflicts > kVivifiesFrom)
    vivify(std::min<Ticks>((counters_.ticks - last_tidied_) / 10, 20'000'000));
  last_tidied_ = counters_.ticks;
  // Each time reads every watch, which must stay a small part of the work.
  next_tidying_ = counters_.conflicts + 500 + 5 * static_cast<int>(std::sqrt(counters_.conflicts)) +
                  counters_.clauses / 200;
}

// A clause of low glue may stay unused for longer.
void Solver::drop_idle_clauses() {
  std::vector<std::pair<std::int64_t, ClauseRef>> idle;
  for (ClauseRef each = 0; each < arena_.end(); each = arena_.next(each)) {
    Clause clause = arena_[each];
    counters_.ticks += 5;
    if (!clause.is(Clause::kLearned)) continue;
    counters_.ticks += 50 + clause.size();
    const bool is_used = clause.is(Clause::kUsed), was_used = clause.is(Clause::kUsedBefore);
    clause.clear(Clause::kUsed | Clause::kUsedBefore);
    if (is_used) clause.set(Clause::kUsedBefore);
    const int rank = clause.glue() + clause.size() / 20;
    if (std::any_of(clause.begin(), clause.end(), [&](Lit literal) { return is_true(literal); })) {
      clause.set(Clause::kGarbage);
    } else if (rank > kBestRank && !is_used && !(rank <= kGoodRank && was_used)) {
      idle.emplace_back(-(std::int64_t{rank} << 32 | clause.size()), each);
    }
  }
  // The worst three quarters go.
  const auto last = idle.begin() + count_of(idle) / 4 * 3;
  std::nth_element(idle.begin(), last, idle.end());
  for (auto each = idle.begin(); each != last; ++each) arena_[each->second].set(Clause::kGarbage);
}

// At level 0, where no reason is read.
void Solver::collect_garbage() {
  ClauseRef first = 0;
  while (first < arena_.end() && !arena_[first].is(Clause::kGarbage)) first = arena_.next(first);
  if (first == arena_.end()) return;
  for (std::vector<Watch>& watches : watches_) {
    counters_.ticks += 5 + 2 * watches.size();
    const auto moves = [&](Watch each) { return each.clause >= first; };
    watches.erase(std::remove_if(watches.begin(), watches.end(), moves), watches.end());
  }
  arena_.compact(first, [&](ClauseRef clause) {
    counters_.ticks += 40;
    watch(clause);
  });
}

// Piette, Hamadi and Saïs; Luo and others. The lowest glue goes first, and of that the newest.
void Solver::vivify(Ticks ticks) {
  const Ticks deadline = counters_.ticks + ticks;
  std::vector<std::pair<int, ClauseRef>> due;
  for (ClauseRef each = 0; each < arena_.end(); each = arena_.next(each)) {
    const Clause clause = arena_[each];
    if (clause.is(Clause::kLearned) && !clause.is(Clause::kVivified) && clause.glue() <= kGoodRank)
      due.emplace_back(-clause.glue(), each);
  }
  std::sort(due.begin(), due.end());
  for (; !due.empty() && !is_refuted_ && counters_.ticks < deadline; due.pop_back())
    vivify_clause(due.back().second);
}

// Falsifies its literals in turn. If some of them refute the rest, those are the new clause.
void Solver::vivify_clause(ClauseRef old) {
  arena_[old].set(Clause::kVivified);
  const std::vector<Lit> literals(arena_[old].begin(), arena_[old].end());
  std::vector<Lit> choices;
  Lit forced = kNoLit;
  open_level();
  for (const Lit& literal : literals) {
    if (is_false(literal)) continue;
    if (is_true(literal)) {
      list_choices_behind({&literal, &literal + 1}, choices);
      forced = literal;
      break;
    }
    assign(negated(literal), Reason::chosen());
    if (propagate()) continue;
    list_choices_behind(conflict_, choices);
    break;
  }
  backtrack(0, false);
  for (Lit& choice : choices) choice = negated(choice);
  if (forced != kNoLit) choices.push_back(forced);
  if (choices.empty() || choices.size() >= literals.size()) return;
  if (on_learned) on_learned(choices);
  arena_[old].set(Clause::kGarbage);
  if (choices.size() == 1) return add_clause(choices);
  if (const Reason added = attach(choices); added.is_clause()) {
    arena_[added.clause()].set(Clause::kLearned | Clause::kVivified | Clause::kUsed);
    arena_[added.clause()].set_glue(std::min(arena_[old].glue(), count_of(choices) - 1));
  }
}

}  // namespace maxdpll::sat
