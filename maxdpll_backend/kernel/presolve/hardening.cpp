// The paper's hardening: a soft clause is hard if falsifying it alone would reach the top.
#include "presolve/log.hpp"
#include "presolve/rules.hpp"

namespace maxdpll::presolve {

int harden_from(Workspace& space, const std::function<Wide(Lit)>& gap_at) {
  std::vector<int> clauses;
  std::vector<Lit> units;
  for (int clause = 0; clause < space.clauses(); ++clause) {
    space.meter.spend(3);
    if (space.is_hard(clause) || space.weight(clause) == 0) continue;
    if (space.weight(clause) >= gap_at(space.literals(clause)[0])) clauses.push_back(clause);
  }
  for (Lit literal = 0; literal < 2 * space.variables(); ++literal) {
    space.meter.spend(3);
    if (space.usage(literal).unit_weight >= gap_at(literal)) units.push_back(literal);
  }
  if (clauses.empty() && units.empty()) return 0;
  if (space.log) space.log->assume_below(space.constant() + gap_at(0));
  for (int clause : clauses) space.harden(clause);
  for (Lit literal : units) space.add({literal}, kHardWeight);
  space.propagate();
  return count_of(clauses) + count_of(units);
}

int harden_by_top(Workspace& space) {
  if (space.top >= kHardWeight) return 0;
  if (const Wide gap = space.top - space.constant(); gap > 0)
    return harden_from(space, [&](Lit) { return gap; });
  if (space.log) space.log->assume_below(space.top);
  space.add({}, kHardWeight);
  return 0;
}

}  // namespace maxdpll::presolve
