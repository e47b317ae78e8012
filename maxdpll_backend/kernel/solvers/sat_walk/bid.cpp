// How much time to ask for.
#include "solvers/sat_walk/sat_walk.hpp"

namespace maxdpll::sat_walk {

Bid bid(const Standing& now) {
  const Features& formula = now.formula;
  if (!formula.is_mostly_hard || formula.is_covering) return {};
  return {0, formula.long_turn(), 0, {}, 1};
}

}  // namespace maxdpll::sat_walk
