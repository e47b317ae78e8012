#include "sat/vivification.hpp"

#include "params/sat.hpp"

namespace maxdpll::sat {
namespace {

// Falsifies the literals in turn. Returns those that refute the rest, or nothing if none do.
std::vector<Lit> needed_literals(Engine& engine, const std::vector<Lit>& literals) {
  const Trail& trail = engine.trail();
  std::vector<Lit> needed;
  Lit forced = kNoLit;
  engine.open_level();
  for (const Lit& literal : literals) {
    if (trail.is_false(literal)) continue;
    if (trail.is_true(literal)) {
      engine.list_choices_behind({&literal, &literal + 1}, needed);
      forced = literal;
      break;
    }
    engine.assign(negated(literal), Reason::chosen());
    if (engine.propagate()) continue;
    engine.list_choices_behind(engine.conflict(), needed);
    break;
  }
  engine.spend(Ticks{12} * (trail.size() - trail.end_of(0)));
  engine.backtrack(0);
  for (Lit& choice : needed) choice = negated(choice);
  if (forced != kNoLit) needed.push_back(forced);
  return needed;
}

void vivify_clause(Engine& engine, ClauseRef old) {
  ClauseArena& arena = engine.arena();
  arena[old].set(Clause::kVivified);
  const std::vector<Lit> shorter = needed_literals(engine, {arena[old].begin(), arena[old].end()});
  if (shorter.empty() || count_of(shorter) >= arena[old].size()) return;
  const int glue = std::min(arena[old].glue(), count_of(shorter) - 1);
  const Reason added = engine.attach_learned(shorter, glue);
  if (added.is_clause()) arena[added.clause()].set(Clause::kVivified);
  engine.discard(old);
  if (shorter.size() > 1) return;
  engine.add_clause(shorter);
  engine.propagate();
}

}  // namespace

// The lowest glue goes first, and of that the newest.
void vivify_learned(Engine& engine, Ticks ticks) {
  const Ticks deadline = engine.counters().ticks + ticks;
  ClauseArena& arena = engine.arena();
  std::vector<std::pair<int, ClauseRef>> due;
  for (ClauseRef each = 0; each < arena.end(); each = arena.next(each)) {
    const Clause clause = arena[each];
    if (clause.is(Clause::kLearned) && !clause.is(Clause::kVivified) &&
        clause.glue() <= params::sat::kGoodRank)
      due.emplace_back(-clause.glue(), each);
  }
  std::sort(due.begin(), due.end());
  for (; !due.empty() && !engine.is_refuted() && engine.counters().ticks < deadline; due.pop_back())
    vivify_clause(engine, due.back().second);
}

}  // namespace maxdpll::sat
