// A linear constraint over literals.
#pragma once

#include <algorithm>

#include "util/types.hpp"

namespace maxdpll {

struct Term {
  Lit literal;
  Wide coefficient;
};

// The coefficients of its true literals add up to at most the bound. They are positive and add up
// to less than kHard<Wide> / 2, and no variable comes twice.
struct Row {
  std::vector<Term> terms;
  Wide bound = 0;

  static Row counting(Span<Lit> literals, int most) {
    Row row{{}, most};
    for (Lit literal : literals) row.terms.push_back({literal, 1});
    return row;
  }
  Wide total() const {
    Wide sum = 0;
    for (const Term& term : terms) sum += term.coefficient;
    return sum;
  }
  // Lowers coefficients as far as keeps the same points. Some points meet it, and some do not.
  void tighten() {
    // The false literals must weigh at least the excess, so none counts for more than that.
    const Wide excess = total() - bound;
    Wide divisor = 0;
    for (Term& term : terms) {
      bound -= std::max<Wide>(term.coefficient - excess, 0);
      term.coefficient = std::min(term.coefficient, excess);
      if (divisor != 1) divisor = greatest_common_divisor(term.coefficient, divisor);
    }
    if (divisor == 1) return;
    for (Term& term : terms) term.coefficient /= divisor;
    bound /= divisor;
  }
  bool is_met_by(const Model& model) const {
    Wide sum = 0;
    for (const Term& term : terms) sum += holds(model, term.literal) ? term.coefficient : 0;
    return sum <= bound;
  }

  // For searches that keep no slacks. Calls force(literal) for the negation of each free literal
  // that no longer fits, and is false if the true ones are too heavy already.
  template <class IsFree, class IsTrue, class Force>
  bool propagate(IsFree is_free, IsTrue is_true, Force force) const {
    Wide slack = bound;
    for (const auto& [literal, coefficient] : terms)
      slack -= !is_free(literal) && is_true(literal) ? coefficient : 0;
    if (slack < 0) return false;
    for (const auto& [literal, coefficient] : terms)
      if (coefficient > slack && is_free(literal)) force(negated(literal));
    return true;
  }
};

// 1 for each variable that is in a row. A rule that reads only clauses must not fix those.
inline std::vector<std::uint8_t> variables_in(const std::vector<Row>& rows, int variables) {
  std::vector<std::uint8_t> found(variables);
  for (const Row& row : rows)
    for (const Term& term : row.terms) found[var_of(term.literal)] = 1;
  return found;
}

}  // namespace maxdpll
