// How much time to ask for.
#include <algorithm>

#include "params/policy.hpp"
#include "solvers/odd_cycle/cycle_search.hpp"

namespace maxdpll::odd_cycle {

using namespace params::odd_cycle;
using params::portfolio::kUnderdog;

Bid bid(const Standing& now) {
  const Features& formula = now.formula;
  if (!formula.is_pairwise) return {};
  // The semidefinite bound, which suits dense graphs, gives no proof.
  if (formula.needs_proof) return {1, formula.short_turn()};
  const bool is_suited = now.is_sparse_or_reduced();
  const bool is_favoured = now.spent == 0 || (is_suited && !now.is_outclassed());
  // On a dense graph, only a few heavy edges could make it the quickest, and small ones end soon.
  const double wait =
      now.may_be_sparse() ? 0 : kWaitIfDense * std::min(1.0, kSmallDense / formula.variables);
  return {1, formula.short_turn(), wait, is_favoured ? 1 : kUnderdog};
}

}  // namespace maxdpll::odd_cycle
