// How much time to ask for.
#include "params/policy.hpp"
#include "solvers/inconsistent_subsets/subset_search.hpp"

namespace maxdpll::inconsistent_subsets {

using namespace params::inconsistent_subsets;
using params::portfolio::kUnderdog;

namespace {

double share(const Standing& now) {
  const Features& formula = now.formula;
  const bool is_led = now.is_led && formula.row_literals > 0;
  if (formula.is_mostly_soft && !formula.is_pairwise && !is_led) return 1;
  // Without the semidefinite bound, it is the best on small and dense graphs.
  if (formula.is_pairwise && formula.needs_proof && !now.may_be_sparse() && !is_led)
    return kShareOfDensePairs;
  // Hard clauses, such as heavy soft ones become, only make its subsets smaller.
  if (formula.soft - formula.soft_pairs >= formula.variables && formula.row_literals == 0 &&
      !formula.is_pairwise)
    return 1;
  const bool has_its_part = formula.soft >= kClausesForAPart * formula.variables &&
                            formula.soft + formula.hard > formula.soft_pairs;
  return has_its_part ? kUnderdog : 0;
}

}  // namespace

Bid bid(const Standing& now) { return {share(now), now.formula.short_turn()}; }

// Once the tree is plainly not going to end, a better bound is all that it can give.
Bid bid_for_iterative_bounding(const Standing& now) {
  const bool is_endless =
      now.tree_spent > kTreeEvidence && now.tree_outlook > kEndlessOutlook * now.tree_spent;
  return {is_endless && share(now) == 1 ? kShareIfEndless : 0, now.formula.short_turn()};
}

}  // namespace maxdpll::inconsistent_subsets
