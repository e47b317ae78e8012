// The form of a formula in which every weight is a number that can be spent. A hard clause weighs
// more than any model costs, as in the paper.
#pragma once

#include "encodings/clausal.hpp"

namespace maxdpll {

// Whether all those weights add up within what `Room` holds.
template <class Room, class W>
bool can_be_all_soft(const Formula<W>& formula) {
  const Wide clauses =
      1 + formula.clauses.size() + Wide{kLargestPairwise} * formula.groups.literals().size();
  return Wide{formula.constant} + formula.soft_weight() + 1 < kHard<Room> / 2 / clauses;
}

// Its groups are as `without_groups` leaves them, and its rows stay hard.
template <class W>
Formula<W> all_soft(const Formula<W>& formula, Meter& meter) {
  Formula<W> result = without_groups(formula, meter);
  std::replace(result.weights.begin(), result.weights.end(), kHard<W>,
               formula.constant + formula.soft_weight() + 1);
  return result;
}

}  // namespace maxdpll
