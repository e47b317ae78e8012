// How much time to ask for.
#include <algorithm>

#include "params/policy.hpp"
#include "solvers/clique/clique.hpp"

namespace maxdpll::clique {

using namespace params::clique;
using params::portfolio::kUnderdog;

namespace {

double annealing_share(const Standing& now) {
  const Features& formula = now.formula;
  if (!formula.is_packing) return 0;
  if (now.spent > 0 && (formula.components > 1 || now.reduced_share > 0)) return kUnderdog;
  if (now.has_stalled(kAnnealingPerPair * formula.variables * formula.variables))
    return kStalledAnnealing;
  return std::clamp(formula.variables / kVerticesPerAnnealingShare, kLeastAnnealing,
                    kMostAnnealing);
}

double colouring_share(const Standing& now) {
  const Features& formula = now.formula;
  if (!formula.is_packing) return 0;
  if (formula.is_weighted && now.rival_first_gap.value_or(1) < params::portfolio::kTightGap)
    return kUnderdog;
  if (!formula.is_sparse_packing) return 1;
  const double scale = kLargestFavouredSparse / formula.variables;
  return std::clamp(scale * scale, kLeastColouring, 1.0);
}

double planted_share(const Standing& now) {
  if (!now.formula.is_packing || now.formula.is_weighted) return 0;
  if (now.spent == 0) return 1;
  // The longer the tree looks, the more hope lies in finding a set that meets the bound.
  if (now.gap_in_clauses <= kFewMissing)
    return std::clamp(now.tree_outlook / (kOutlookPerPlantedShare * now.tree_spent + 1),
                      kLeastIfFewMissing, kMostPlanted);
  return now.gap <= kNearGap ? kPlantedIfNear : kPlantedIfFar;
}

}  // namespace

Bid bid_for_annealing(const Standing& now) {
  return {annealing_share(now),
          now.formula.short_turn(),
          now.formula.wait_if_tiny(),
          {},
          now.formula.is_packing ? params::finders::kStrongAppeal : 0};
}

Bid bid_for_colouring(const Standing& now) {
  return {colouring_share(now), now.formula.short_turn()};
}

Bid bid_for_planted(const Standing& now) {
  const double wait = now.spent > 0 ? 0 : kPlantedWait + kPlantedWaitPerLiteral * now.formula.size;
  const double share = planted_share(now);
  // It is then the likeliest to find a better set, and that set would end the proof.
  const bool is_near = share > 0 && now.spent > 0 && now.gap_in_clauses <= kFewMissing;
  return {share, now.formula.short_turn(), wait, {}, is_near ? kPlantedAppeal : 0};
}

Bid bid_for_reductions(const Standing& now) {
  const bool is_wanted = now.formula.is_sparse_packing && (now.spent == 0 || now.takes_over);
  const double wait = now.formula.components > 1 ? 0 : now.formula.wait_if_tiny();
  return {is_wanted ? 1.0 : 0.0, params::portfolio::kNestingTurn, wait};
}

}  // namespace maxdpll::clique
