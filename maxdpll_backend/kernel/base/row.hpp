// A linear constraint over literals.
#pragma once

#include "base/types.hpp"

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
  bool is_met_by(const Model& model) const {
    Wide sum = 0;
    for (const Term& term : terms) sum += holds(model, term.literal) ? term.coefficient : 0;
    return sum <= bound;
  }
};

}  // namespace maxdpll
