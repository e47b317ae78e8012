// How much time to ask for.
#include <algorithm>

#include "params/policy.hpp"
#include "solvers/oll/oll.hpp"

namespace maxdpll::oll {

using namespace params::oll;
using params::portfolio::kUnderdog;

namespace {

double share(const Standing& now) {
  const Features& formula = now.formula;
  if (now.falsifies_many) return kUnderdog;
  // It takes a core for each clause that is given up, which in a dense packing is nearly every one.
  if (formula.is_packing && formula.hard >= kDensePacking * formula.variables) return kUnderdog;
  if (now.is_led) return formula.is_linear ? kUnderdog : kShareIfLed;
  if (formula.is_linear) return kShareIfLinear;
  if (formula.is_all_hard()) return kLargestShare;
  if (formula.is_covering) return formula.is_weighted ? kShareIfCovering : 1;
  const double scale =
      formula.variables / (formula.is_packing ? kVerticesPerShare : kVariablesPerShare);
  return std::clamp(scale, formula.is_packing ? kUnderdog : 1, kLargestShare);
}

}  // namespace

Bid bid(const Standing& now) {
  const Features& formula = now.formula;
  const double own = share(now);
  const bool is_favoured = formula.is_mostly_hard && !formula.is_linear && own >= 1;
  return {own, formula.long_turn(), is_favoured ? 0 : formula.long_turn() / own};
}

}  // namespace maxdpll::oll
