// Adding and dropping clauses.
#include "sat/engine.hpp"

#include "params/sat.hpp"

namespace maxdpll::sat {

using namespace params::sat;

void Engine::grow(int count) {
  const int before = variables();
  if (count <= before) return;
  if (count >= 1 << 30) throw std::length_error("the SAT solver holds fewer than 2^30 variables");
  watches_.resize(2 * static_cast<std::size_t>(count));
  short_clauses_.grow(count);
  if (!slacks_.empty()) slacks_.grow(count);
  marks_.resize(count);
  trail_.grow(count);
  slowdown_ = std::min(1 + count / kVariablesPerSlowdown, kLargestSlowdown);
  spend(Ticks{60} * (count - before));
}

std::vector<Lit>* Engine::simplified(Span<Lit> literals) {
  added_.clear();
  bool is_satisfied = false;
  for (Lit literal : literals) {
    Mark& mark = marks_[var_of(literal)];
    const Mark own = is_positive(literal) ? kPositive : kNegative;
    const bool is_fixed = trail_.is_fixed(literal);
    is_satisfied |= is_fixed ? trail_.is_true(literal) : mark != kUnmarked && mark != own;
    if (is_fixed || mark != kUnmarked) continue;
    mark = own;
    added_.push_back(literal);
  }
  for (Lit literal : added_) marks_[var_of(literal)] = kUnmarked;
  spend(6 * literals.size());
  return is_satisfied ? nullptr : &added_;
}

void Engine::add_clause(Span<Lit> literals) {
  MAXDPLL_INVARIANT(trail_.level() == 0);
  const std::vector<Lit>* const clause = simplified(literals);
  if (!clause) return;
  if (clause->empty()) return refute();
  if (clause->size() == 1) return assign(clause->front(), Reason::chosen());
  attach(*clause);
}

void Engine::watch(ClauseRef clause) {
  const Span<Lit> literals = arena_.literals(clause);
  watches_[literals[0]].push_back({literals[1], clause});
  watches_[literals[1]].push_back({literals[0], clause});
}

Reason Engine::attach(Span<Lit> literals, bool is_learned) {
  spend(80 + 3 * literals.size());
  if (literals.size() == 1) return Reason::chosen();
  if (literals.size() == 2) {
    const ClauseRef kind = is_learned ? kLearnedBinary : kGivenBinary;
    watches_[literals[0]].push_back({literals[1], kind});
    watches_[literals[1]].push_back({literals[0], kind});
    return Reason::by_literal(literals[1]);
  }
  const ClauseRef clause = arena_.add(literals);
  watch(clause);
  return Reason::by_clause(clause);
}

Reason Engine::attach_learned(Span<Lit> literals, int glue) {
  if (on_learned) on_learned(literals);
  const Reason reason = attach(literals, true);
  if (reason.is_clause()) {
    arena_[reason.clause()].set(Clause::kLearned);
    arena_[reason.clause()].set_glue(glue);
    ++learned_clauses_;
    learned_literals_ += count_of(literals);
  }
  return reason;
}

void Engine::discard(ClauseRef discarded) {
  Clause clause = arena_[discarded];
  if (clause.is(Clause::kLearned) && !clause.is(Clause::kGarbage)) {
    if (on_forgotten) on_forgotten(clause.literals(), trail_.fixed());
    --learned_clauses_;
    learned_literals_ -= clause.size();
  }
  clause.set(Clause::kGarbage);
}

void Engine::collect_garbage() {
  MAXDPLL_INVARIANT(trail_.level() == 0);  // where no reason is read
  ClauseRef first = 0;
  while (first < arena_.end() && !arena_[first].is(Clause::kGarbage)) first = arena_.next(first);
  if (first == arena_.end()) return;
  for (std::vector<Watch>& watches : watches_) {
    spend(5 + 2 * watches.size());
    const bool is_roomy = watches.capacity() > kSpareWatches + kWatchRoomFactor * watches.size();
    if (is_roomy) watches.shrink_to_fit();
    const auto moves = [&](Watch each) { return each.clause >= first; };
    watches.erase(std::remove_if(watches.begin(), watches.end(), moves), watches.end());
  }
  arena_.compact(first, [&](ClauseRef clause) {
    spend(40);
    watch(clause);
  });
}

void Engine::for_each_given(const std::function<void(Span<Lit>)>& visit) {
  for (Lit literal = 0; literal < count_of(watches_); ++literal) {
    spend(5 + 5 * watches_[literal].size());
    for (const Watch each : watches_[literal]) {
      const Lit binary[] = {literal, each.blocker};
      if (each.clause == kGivenBinary && literal < each.blocker) visit({binary, binary + 2});
    }
  }
  for (ClauseRef each = 0; each < arena_.end(); each = arena_.next(each)) {
    const Clause clause = arena_[each];
    spend(10 + 2 * clause.size());
    if (!clause.is(Clause::kLearned) && !clause.is(Clause::kGarbage)) visit(clause.literals());
  }
}

void Engine::drop_given() {
  const auto is_given = [](Watch each) { return each.clause == kGivenBinary; };
  for (std::vector<Watch>& watches : watches_)
    watches.erase(std::remove_if(watches.begin(), watches.end(), is_given), watches.end());
  for (ClauseRef each = 0; each < arena_.end(); each = arena_.next(each))
    if (!arena_[each].is(Clause::kLearned)) discard(each);
  collect_garbage();
}

void Engine::drop_learned_over(const std::function<bool(Var)>& is_gone) {
  const auto is_dead = [&](Lit literal) { return is_gone(var_of(literal)); };
  for (Lit literal = 0; literal < count_of(watches_); ++literal) {
    std::vector<Watch>& watches = watches_[literal];
    spend(5 + 4 * watches.size());
    const auto goes = [&](Watch each) {
      return each.clause == kLearnedBinary && (is_dead(literal) || is_dead(each.blocker));
    };
    watches.erase(std::remove_if(watches.begin(), watches.end(), goes), watches.end());
  }
  for (ClauseRef each = 0; each < arena_.end(); each = arena_.next(each)) {
    const Clause clause = arena_[each];
    spend(5 + 3 * clause.size());
    if (clause.is(Clause::kLearned) && std::any_of(clause.begin(), clause.end(), is_dead))
      discard(each);
  }
  collect_garbage();
}

void Engine::retract(Lit literal) {
  MAXDPLL_INVARIANT(is_propagated() && watches_[negated(literal)].empty());
  for (ClauseRef each = 0; each < arena_.end(); each = arena_.next(each)) {
    const Clause clause = arena_[each];
    spend(5 + clause.size());
    if (std::find(clause.begin(), clause.end(), literal) != clause.end()) discard(each);
  }
  collect_garbage();
  // Only its binary clauses are left.
  for (const Watch own : std::exchange(watches_[literal], {})) {
    std::vector<Watch>& watches = watches_[own.blocker];
    spend(5 + 2 * watches.size());
    const auto holds_it = [&](Watch each) { return each.blocker == literal; };
    watches.erase(std::remove_if(watches.begin(), watches.end(), holds_it), watches.end());
  }
  trail_.move_to_end(literal);
  shrink(trail_.size() - 1);
}

}  // namespace maxdpll::sat
