// The dominating unit clause rule, and with it the pure literal rule: a literal is true if its unit
// clause weighs as much as all that its negation could satisfy.
#include "presolve/rules.hpp"

namespace maxdpll::presolve {

bool fix_if_dominated(Workspace& space, Var variable) {
  space.meter.spend(10);
  for (Lit literal : {literal_of(variable, false), literal_of(variable, true)}) {
    const Usage& against = space.usage(negated(literal));
    if (!space.is_open(variable) || against.hard > 0 || against.rows > 0) continue;
    if (space.usage(literal).unit_weight < against.soft_weight + against.unit_weight) continue;
    space.fix(literal);
    return true;
  }
  return false;
}

int fix_dominated(Workspace& space) {
  int fixed = 0;
  for (auto due = space.take_all(); !due.empty(); due = space.take_touched())
    for (Var variable : due) fixed += fix_if_dominated(space, variable);
  return fixed;
}

}  // namespace maxdpll::presolve
