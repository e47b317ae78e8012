// All assumptions share level 1, and as much of it as possible outlasts a new list of assumptions
// or a new clause (Hickey and Bacchus).
#include "sat/solver.hpp"

namespace maxdpll::sat {

void Solver::assume(std::vector<Lit> assumptions) {
  const auto shared = std::mismatch(assumptions.begin(), assumptions.end(), assumptions_.begin(),
                                    assumptions_.end());
  keep_assumptions(static_cast<int>(shared.first - assumptions.begin()));
  freeze({assumptions.data() + (shared.first - assumptions.begin()),
          assumptions.data() + assumptions.size()});
  assumptions_ = std::move(assumptions);
  spend(2 * assumptions_.size());
  modes_ = Modes(call_began_ = counters_);
}

// False if the earlier ones rule it out.
bool Solver::take_assumption() {
  const Lit literal = assumptions_[assumed_at_.size()];
  spend(10);
  if (trail().is_false(literal)) {
    list_choices_behind({&literal, &literal + 1}, core_);
    core_.insert(core_.begin(), literal);
    return false;
  }
  assumed_at_.push_back(trail().size());
  if (!trail().is_true(literal)) assign(literal, Reason::chosen());
  return true;
}

void Solver::undo_from(int position) {
  spend(Ticks{12} * (trail().size() - position));
  next_first_ = 0;
  shrink(position, [&](Lit literal) {
    if (saves_phases_) make_true(phases_.saved, literal);
    order_.note_freed(var_of(literal));
  });
}

void Solver::go_back_to(int kept_level) {
  if (kept_level >= trail().level()) return;
  undo_from(trail().end_of(kept_level));
  backtrack(kept_level);
  if (kept_level > 0) return;
  assumed_at_.clear();
  overdue_ = kNothingOverdue;
}

// Undoes all but the first few, or fewer still.
void Solver::keep_assumptions(int count) {
  go_back_to(1);
  if (count >= count_of(assumed_at_)) return;
  while (count > 0 && assumed_at_[count] > overdue_) --count;
  if (count == 0) return go_back_to(0);
  undo_from(assumed_at_[count]);
  assumed_at_.resize(count);
  overdue_ = kNothingOverdue;
}

// It is assigned at level 1.
void Solver::free_literal(Lit literal) {
  const auto later =
      std::upper_bound(assumed_at_.begin(), assumed_at_.end(), trail().position_of(literal));
  later == assumed_at_.begin()
      ? go_back_to(0)
      : keep_assumptions(static_cast<int>(later - assumed_at_.begin()) - 1);
}

void Solver::add_clause(Span<Lit> literals) {
  end_simplifying();
  restore(literals);
  if (is_refuted()) return;
  go_back_to(1);
  std::vector<Lit>* const kept = simplified(literals);
  if (!kept) return;
  std::vector<Lit>& clause = *kept;
  if (clause.size() <= 1) {
    go_back_to(0);
    if (clause.empty()) return refute();
    assign(clause[0], Reason::chosen());
    propagate();
    return;
  }
  // The watches are the two that stay open longest, and the trail is cut back until they are.
  const auto falls_later = [&now = trail()](Lit a, Lit b) {
    return now.is_false(b) && (!now.is_false(a) || now.position_of(a) > now.position_of(b));
  };
  if (trail().level() > 0)
    std::partial_sort(clause.begin(), clause.begin() + 2, clause.end(), falls_later);
  if (trail().is_false(clause[1])) free_literal(clause[1]);
  attach(clause);
  ++counters_.clauses;
}

void Solver::add_row(Row row) {
  end_simplifying();
  for (const Term& term : row.terms) freeze({&term.literal, &term.literal + 1});
  if (is_refuted()) return;
  go_back_to(0);
  Engine::add_row(std::move(row));
  propagate();
}

}  // namespace maxdpll::sat
