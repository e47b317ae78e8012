// A formula's cost as a sum over its variables, in the largest unit that divides every weight.
#pragma once

#include "formula/formula.hpp"

namespace maxdpll::branch_and_cut {

struct Objective {
  // Only unit clauses are soft.
  template <class W>
  Objective(const Formula<W>& formula, Meter& meter)
      : constant(formula.constant), costs(formula.variables) {
    for (int index = 0; index < formula.clauses.size(); ++index) {
      meter.spend(2);
      if (formula.is_hard(index)) continue;
      const Lit literal = formula.clauses[index][0];
      const Wide weight = formula.weights[index];
      costs[var_of(literal)] += is_positive(literal) ? -weight : weight;
      if (is_positive(literal)) constant += weight;
    }
    unit = 0;
    for (Wide cost : costs)
      if (unit != 1) unit = greatest_common_divisor(cost < 0 ? -cost : cost, unit);
    unit = std::max<Wide>(unit, 1);
    for (Wide& cost : costs) {
      if (unit > 1) cost /= unit;
      magnitude += cost < 0 ? -cost : cost;
      meter.spend(10);
    }
  }

  int variables() const { return count_of(costs); }
  // The largest sum that costs less than `top`.
  Wide limit_below(Wide top) const { return floor_quotient(top - 1 - constant, unit); }
  Wide cost_of(Wide sum) const {
    return constant + unit * std::clamp(sum, -magnitude, magnitude + 1);
  }

  Wide constant, unit = 1;
  Wide magnitude = 0;       // no sum is further from zero
  std::vector<Wide> costs;  // of making each variable true
};

}  // namespace maxdpll::branch_and_cut
