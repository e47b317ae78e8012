// What the trees of one thread share.
#pragma once

#include <optional>

#include "formula/known_optimum.hpp"
#include "formula/packing.hpp"
#include "params/branch_and_cut.hpp"
#include "solvers/branch_and_cut/cliques.hpp"
#include "solvers/branch_and_cut/cuts.hpp"
#include "solvers/branch_and_cut/price_bound.hpp"
#include "solvers/branch_and_cut/pseudo_costs.hpp"

namespace maxdpll::branch_and_cut {

// The search's side of the incumbent, in the objective's units.
class Goal {
 public:
  virtual ~Goal() = default;
  // Only models whose objective is at most this are of interest.
  virtual Wide limit() = 0;
  virtual void offer(const Model& model) = 0;
};

struct Toolbox {
  template <class W>
  Toolbox(const Formula<W>& formula, const KnownOptimum& optimum, Goal& own_goal,
          Origins* own_origins, Meter& own_meter)
      : meter(own_meter),
        goal(own_goal),
        known(optimum),
        origins(own_origins),
        is_packing(is_mostly_packing(formula, meter)),
        objective(formula, meter),
        conflicts(formula, meter),
        pool(formula, conflicts, origins, meter),
        workspace(meter),
        bound(objective, origins != nullptr, meter),
        cliques(conflicts, is_packing ? kLeastCliqueViolationInPacking : kLeastCliqueViolation,
                meter),
        cuts(pool, origins, meter),
        pseudo_costs(formula, meter),
        is_in_group(formula.variables) {
    for (Lit literal : formula.groups.literals()) is_in_group[var_of(literal)] = 1;
  }

  Meter& meter;
  Goal& goal;
  const KnownOptimum& known;
  Origins* const origins;  // null without a proof
  const bool is_packing;
  const Objective objective;
  const Conflicts conflicts;
  Pool pool;
  Workspace workspace;
  PriceBound bound;
  CliqueFinder cliques;
  CutFinder cuts;
  PseudoCosts pseudo_costs;
  std::vector<std::uint8_t> is_in_group;  // by variable
  struct {
    std::uint64_t clique_rows = 0, cuts = 0, zero_half_cuts = 0, hull_cuts = 0, early_bounds = 0,
                  priced_out = 0, trials = 0, doubts = 0, blind_branches = 0, lns_nodes = 0;
  } counts;
};

}  // namespace maxdpll::branch_and_cut
