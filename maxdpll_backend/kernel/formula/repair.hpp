// What to branch on when a bound's own answer breaks a constraint that the bound leaves out.
#pragma once

#include "formula/formula.hpp"

namespace maxdpll {

// An open literal that would help a clause or row which the answer breaks, or kNoLit.
template <class IsOpen, class IsTrue>
Lit repair_of(const ClauseList& clauses, const std::vector<Row>& rows, IsOpen is_open,
              IsTrue is_true) {
  for (int index = 0; index < clauses.size(); ++index) {
    const Span<Lit> clause = clauses[index];
    if (std::any_of(clause.begin(), clause.end(), is_true)) continue;
    for (Lit literal : clause)
      if (is_open(literal)) return literal;
  }
  for (const Row& row : rows) {
    Wide load = 0;
    for (const Term& term : row.terms) load += is_true(term.literal) ? term.coefficient : 0;
    for (auto term = row.terms.begin(); load > row.bound && term != row.terms.end(); ++term)
      if (is_open(term->literal) && is_true(term->literal)) return negated(term->literal);
  }
  return kNoLit;
}

}  // namespace maxdpll
