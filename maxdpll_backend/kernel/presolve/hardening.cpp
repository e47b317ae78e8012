// The paper's hardening: a soft clause is hard if falsifying it alone would reach the top.
#include "presolve/rules.hpp"

namespace maxdpll::presolve {

int harden_from(Workspace& space, const std::function<Wide(Lit)>& gap_at) {
  int hardened = 0;
  for (int clause = 0; clause < space.clauses(); ++clause) {
    space.meter.spend(3);
    if (space.is_hard(clause) || space.weight(clause) == 0) continue;
    if (space.weight(clause) < gap_at(space.literals(clause)[0])) continue;
    space.harden(clause);
    ++hardened;
  }
  for (Lit literal = 0; literal < 2 * space.variables(); ++literal) {
    space.meter.spend(3);
    if (space.usage(literal).unit_weight < gap_at(literal)) continue;
    space.add({literal}, kHardWeight);
    ++hardened;
  }
  space.propagate();
  return hardened;
}

int harden_by_top(Workspace& space) {
  if (space.top >= kHardWeight) return 0;
  if (space.constant() >= space.top) space.add({}, kHardWeight);
  const Wide gap = space.top - space.constant();
  return space.is_refuted() ? 0 : harden_from(space, [&](Lit) { return gap; });
}

}  // namespace maxdpll::presolve
