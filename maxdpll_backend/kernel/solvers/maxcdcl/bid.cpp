// How much time to ask for.
#include "params/policy.hpp"
#include "solvers/maxcdcl/maxcdcl.hpp"

namespace maxdpll::maxcdcl {

using namespace params::maxcdcl;
using params::portfolio::kUnderdog;

Bid bid(const Standing& now) {
  const Features& formula = now.formula;
  const double turn = formula.is_mostly_hard ? formula.short_turn() : formula.long_turn();
  if (formula.is_mostly_soft && !now.is_led) return {kShareAsFallback, turn, 0, kUnderdog};
  const bool is_finding = now.total_spent > params::portfolio::kPatience && !now.is_near_proof() &&
                          now.last_find > 0 && !now.has_stalled(0);
  double share = !formula.is_mostly_hard ? kUnderdog : is_finding ? kShareWhileFinding : 1;
  if (formula.is_covering) share = kShareIfCovering;
  if (now.is_led) share = now.has_model ? kUnderdog : kShareWithoutModel;
  // With nothing to bound, it is a plain SAT solver, and one of those is enough.
  if (formula.is_all_hard() && !formula.is_linear)
    return {share, turn, formula.wait_if_mostly_hard(), kUnderdog};
  return {share, turn, formula.wait_if_mostly_hard()};
}

}  // namespace maxdpll::maxcdcl
