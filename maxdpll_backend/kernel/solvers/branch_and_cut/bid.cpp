// How much time to ask for.
#include <algorithm>

#include "params/policy.hpp"
#include "solvers/branch_and_cut/branch_and_cut.hpp"

namespace maxdpll::branch_and_cut {

using namespace params::branch_and_cut;
using params::portfolio::kUnderdog;

namespace {

// A combinatorial bound that leaves much open is a sign that this one will too, unless it is
// blind to side constraints.
bool is_promising(const Standing& now) {
  return now.formula.has_sides || now.rival_first_gap.value_or(0) < kPromisingGap;
}

double share_of_packing(const Standing& now) {
  const Features& formula = now.formula;
  if (!is_promising(now) && !formula.is_weighted && !formula.is_sparse_packing) return kUnderdog;
  if (!now.first_gap) return now.spent < kLongestFirstSolve ? kShareForFirstSolve : 1;
  if (*now.first_gap >= params::portfolio::kTightGap) return kShareIfLoose;
  return formula.is_weighted ? 1 : kShareIfEven;
}

// The others first get about what its first solve may cost.
double wait_for_packing(const Standing& now) {
  const Features& formula = now.formula;
  if (formula.is_linear) return 0;
  double rows = formula.variables / (1 + formula.size / formula.variables / kDegreePerTightRow);
  if (formula.groups > 0) rows = std::min(rows, formula.groups);
  const double square =
      (formula.groups > 0 ? 1 : kCliqueSearchFactor) * formula.variables * formula.variables;
  const double per_literal = !is_promising(now)    ? kWaitIfUnpromising
                             : formula.is_weighted ? kWaitIfWeighted
                                                   : kWaitIfUnweighted;
  const double cost =
      std::max({per_literal * formula.size, kTicksPerCubedRow * rows * rows * rows, square});
  return kShareOfFirstSolve * std::min(cost, kLongestFirstSolve);
}

double share(const Standing& now) {
  const Features& formula = now.formula;
  if (now.leads || formula.is_covering) return 1;
  if (formula.is_mostly_soft && formula.row_literals == 0) return 0;
  if (formula.is_linear && !formula.is_pairwise) return now.first_gap ? kShareIfEven : 1;
  if (now.spent == 0) return 1;
  if (now.is_ahead) return kShareIfEven;
  return now.first_gap ? kUnderdog : kShareWhileSolving;
}

double wait(const Features& formula) {
  if (formula.is_covering || (formula.is_linear && !formula.is_pairwise)) return 0;
  return (formula.is_weighted && formula.is_mostly_hard ? 1 : kTurnsToWait) * formula.long_turn();
}

}  // namespace

Bid bid(const Standing& now) {
  if (now.formula.is_packing)
    return {share_of_packing(now), now.formula.short_turn(), wait_for_packing(now)};
  return {share(now), now.formula.short_turn(), now.unless_long_past(wait(now.formula))};
}

}  // namespace maxdpll::branch_and_cut
