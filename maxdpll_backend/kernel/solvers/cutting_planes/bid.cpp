// How much time to ask for.
#include <algorithm>

#include "params/policy.hpp"
#include "solvers/cutting_planes/cutting_planes.hpp"

namespace maxdpll::cutting_planes {

using namespace params::cutting_planes;

namespace {

double share(const Standing& now) {
  if (now.last_find > 0 && !now.has_stalled(0) && !now.is_led) return kShareWhileFinding;
  const double open = std::min(now.open_share, 1.0);
  if (now.formula.row_literals == 0) return now.is_led ? params::portfolio::kUnderdog : kShare;
  const double least = now.is_led || now.is_near_proof() ? params::portfolio::kUnderdog : kShare;
  return std::max(least, kShareIfAllOpen * open * open);
}

}  // namespace

Bid bid(const Standing& now) {
  const Features& formula = now.formula;
  if (!formula.is_mostly_hard || formula.row_literals + formula.groups == 0) return {};
  return {share(now), formula.short_turn(),
          now.unless_long_past(kWait + kTurnsToWait * formula.long_turn())};
}

}  // namespace maxdpll::cutting_planes
