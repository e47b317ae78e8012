// How much time to ask for.
#include "params/policy.hpp"
#include "solvers/max_dpll/max_dpll.hpp"

namespace maxdpll::max_dpll {

using namespace params::max_dpll;
using params::portfolio::kUnderdog;

// The paper's rules are exact with any mix of weights, and quick on sparse formulas.
Bid bid(const Standing& now) {
  const Features& formula = now.formula;
  if (formula.row_literals > 0 || !formula.is_mostly_soft) return {};
  if (!formula.is_pairwise) return {kShareAsFallback, formula.short_turn(), 0, 0};
  const double density = formula.soft_pairs / formula.variables;
  return {density < kSparse  ? kShareIfSparse
          : density < kDense ? kUnderdog
                             : 0,
          formula.short_turn()};
}

}  // namespace maxdpll::max_dpll
