// How much time to ask for.
#include "params/policy.hpp"
#include "solvers/sdp/sdp_search.hpp"

namespace maxdpll::sdp {

using namespace params::sdp;
using params::portfolio::kUnderdog;

Bid bid(const Standing& now) {
  const Features& formula = now.formula;
  if (!formula.is_pairwise) {
    const bool has_its_part = 2 * formula.soft_pairs >= formula.soft &&
                              formula.soft_pairs >= kPairsForAPart * formula.variables &&
                              formula.variables > params::features::kFewestPairwise;
    return {has_its_part ? 2 * kUnderdog : 0, formula.short_turn()};
  }
  // Its first node cannot be paused, so on a sparse graph a cheaper bound first gets what it costs.
  const bool is_waiting = now.may_be_sparse() && !now.rival_first_gap;
  return {now.is_outclassed() ? kShareIfOutclassed : 1, formula.short_turn(),
          is_waiting * kFirstNodePerPair * formula.variables * formula.variables};
}

}  // namespace maxdpll::sdp
