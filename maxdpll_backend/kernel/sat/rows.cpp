// Linear rows, propagated by their slacks and explained by clauses (Chai and Kuehlmann).
#include "sat/engine.hpp"

namespace maxdpll::sat {

void Engine::add_row(Row row) {
  MAXDPLL_INVARIANT(trail_.level() == 0);
  std::vector<Term>& terms = row.terms;
  spend(50 + 60 * terms.size());
  for (const Term& term : terms) row.bound -= trail_.is_true(term.literal) ? term.coefficient : 0;
  if (row.bound < 0) return refute();
  for (const Term& term : terms)
    if (term.coefficient > row.bound && trail_.is_free(term.literal))
      assign(negated(term.literal), Reason::chosen());
  const auto is_fixed = [&](const Term& term) { return !trail_.is_free(term.literal); };
  terms.erase(std::remove_if(terms.begin(), terms.end(), is_fixed), terms.end());
  if (row.total() <= row.bound) return;
  const auto is_heavier = [](const Term& a, const Term& b) {
    return a.coefficient > b.coefficient;
  };
  if (!std::is_sorted(terms.begin(), terms.end(), is_heavier))
    std::stable_sort(terms.begin(), terms.end(), is_heavier);
  slacks_.grow(variables());
  slacks_.add(std::move(row));
}

bool Engine::propagate_rows(Lit literal) {
  spend(slowdown_ * slacks_.ticks_for(literal));
  return slacks_.count(literal, [&](int row) { return propagate_row(row); });
}

// One reason serves all that the row forces: enough true literals to keep the lightest out.
bool Engine::propagate_row(int index) {
  const Row& row = slacks_.row(index);
  const Wide slack = slacks_.slack(index);
  if (slack < 0) {
    conflict_clause_ = kNoClause;
    list_heavier(row, row.bound, conflict_);
    return false;
  }
  const Term *const first = row.terms.data(), *const end = first + row.terms.size();
  const Term *term = first, *lightest = nullptr;
  for (; term != end && term->coefficient > slack; ++term)
    if (trail_.is_free(term->literal)) lightest = term;
  spend(slowdown_ * 3 * (term - first));
  if (!lightest) return true;
  list_heavier(row, row.bound - lightest->coefficient, row_reason_);
  const Reason reason = row_reason_.size() <= 2
                            ? Reason::by_literals(row_reason_.front(), row_reason_.back())
                            : share(row_reason_);
  for (term = first; term <= lightest; ++term)
    if (trail_.is_free(term->literal)) assign(negated(term->literal), reason);
  return true;
}

// Of few true literals that weigh more than `room`, which is not negative.
void Engine::list_heavier(const Row& row, Wide room, std::vector<Lit>& negations) {
  negations.clear();
  auto term = row.terms.begin();
  for (; room >= 0; ++term) {
    if (!trail_.is_true(term->literal)) continue;
    negations.push_back(negated(term->literal));
    room -= term->coefficient;
  }
  spend(slowdown_ * 4 * (term - row.terms.begin()));
}

}  // namespace maxdpll::sat
