// How much time to ask for.
#include <algorithm>

#include "params/policy.hpp"
#include "solvers/local_search/local_search.hpp"

namespace maxdpll::local_search {

using namespace params::local_search;
using params::portfolio::kUnderdog;

namespace {

// Every bound needs a good model to prune, and where no proof is near, that is the answer.
double share(const Standing& now) {
  const Features& formula = now.formula;
  if (formula.is_packing) return !formula.has_sides ? 0 : now.has_model ? kShareBesideProof : 1;
  if (formula.components > 1) return now.spent > 0 ? kUnderdog : 1;
  const bool is_led = now.is_led && !formula.is_pairwise;
  if (formula.is_mostly_hard || is_led) {
    if (now.spent <= kTurnsIfMostlyHard * formula.short_turn()) return 1;
    return is_led && now.has_model ? kUnderdog : kShareIfMostlyHard;
  }
  if (!now.has_stalled(kTurnsInFairTry * formula.short_turn())) return 1;
  if (now.is_near_proof()) return kShareBesideProof;
  const double scale = formula.variables / kVariablesPerShare;
  return std::clamp(scale * scale, kShareBesideProof, kLargestShareIfStalled);
}

}  // namespace

Bid bid(const Standing& now) {
  const Features& formula = now.formula;
  const double wait =
      formula.is_packing ? 0 : formula.wait_if_tiny() + formula.wait_if_mostly_hard();
  const bool is_plain_packing = formula.is_packing && !formula.has_sides;
  const double appeal = is_plain_packing      ? 0
                        : formula.is_covering ? 1
                                              : params::finders::kStrongAppeal;
  return {share(now), formula.short_turn(), wait, {}, appeal};
}

Bid bid_for_row_weighting(const Standing& now) {
  const Features& formula = now.formula;
  if (!formula.is_covering) return {};
  return {0, formula.long_turn(), 0, {}, 1};
}

}  // namespace maxdpll::local_search
