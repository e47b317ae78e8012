// Each rule has a file of its own, and returns how often it applied.
#pragma once

#include "presolve/workspace.hpp"

namespace maxdpll::presolve {

int fix_dominated(Workspace& space);
int fix_twins(Workspace& space);
int harden_by_top(Workspace& space);
int harden_stratum(Workspace& space);
int harden_repairable(Workspace& space);
int merge_equivalent(Workspace& space);
int eliminate_relaxers(Workspace& space);
int eliminate_weighted_helpers(Workspace& space);
int eliminate_weightless_helpers(Workspace& space);
int eliminate_gadgets(Workspace& space);
int eliminate_low_degree(Workspace& space);
int recover_cardinality(Workspace& space);
int break_symmetry(Workspace& space);
int solve_small_parts(Workspace& space);

bool fix_if_dominated(Workspace& space, Var variable);

// Hardens each soft clause that weighs at least the gap, which is positive, at one of its literals.
// With a log, the gap is the same everywhere.
int harden_from(Workspace& space, const std::function<Wide(Lit)>& gap_at);

}  // namespace maxdpll::presolve
