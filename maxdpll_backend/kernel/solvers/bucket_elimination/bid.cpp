// It knows what it will cost, so it only plans until that is little, and then takes over.
#include <cmath>

#include "params/policy.hpp"
#include "solvers/bucket_elimination/elimination.hpp"

namespace maxdpll::bucket_elimination {

using namespace params::bucket_elimination;

Bid bid(const Standing& now) {
  const double first = params::features::kFirstTry + kTicksToEncodeTerm * now.formula.row_literals;
  const bool is_due = now.total_spent >= std::max(first, kGrowthBetweenPlans * now.last_turn);
  return {now.takes_over || is_due ? INFINITY : 0.0, now.formula.long_turn()};
}

}  // namespace maxdpll::bucket_elimination
