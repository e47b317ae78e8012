// Hard constraints as sums with two ends, so that an equation is one constraint and not two.
#pragma once

#include "formula/formula.hpp"

namespace maxdpll {

struct Range {
  Row row;
  Wide least = 0;
  bool is_clausal = false;  // it comes from clauses alone

  // The lower end, as a row.
  Row opposite() const {
    Row other{row.terms, row.total() - least};
    for (Term& term : other.terms) term.literal = negated(term.literal);
    return other;
  }
};

// From the rows, the groups, and the hard clauses of three literals or more.
template <class W>
std::vector<Range> ranges_of(const Formula<W>& formula, Meter& meter);

}  // namespace maxdpll
