// How much time to ask for.
#include "params/policy.hpp"
#include "solvers/lns/lns.hpp"

namespace maxdpll::lns {

Bid bid(const Standing& now) {
  if (!now.has_model) return {};
  return {0,
          now.formula.long_turn(),
          0,
          {},
          now.formula.is_mostly_soft ? params::finders::kWeakAppeal : 1};
}

}  // namespace maxdpll::lns
