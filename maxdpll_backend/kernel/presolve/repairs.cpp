// A soft clause is hard if one of its literals can always be made true for no more than the clause
// weighs. This undoes the penalties with which QUBO users write independent sets and covers.
#include "params/presolve.hpp"
#include "presolve/rules.hpp"

namespace maxdpll::presolve {
namespace {

// Flipping a literal to true satisfies the clause, and falsifies at most those with its negation.
// Returns one for which that pays, or kNoLit.
Lit repair_of(Workspace& space, int clause) {
  const Wide weight = space.weight(clause);
  if (weight == 0 || weight == kHardWeight) return kNoLit;
  for (Lit literal : space.literals(clause)) {
    const Usage& against = space.usage(negated(literal));
    if (against.hard == 0 && against.rows == 0 &&
        against.soft_weight + against.unit_weight <= weight)
      return literal;
  }
  return kNoLit;
}

}  // namespace

int harden_repairable(Workspace& space) {
  if (!space.has_variable([](const Usage& a, const Usage& b) { return a.soft + b.soft > 0; }))
    return 0;
  int soft = 0, repairable = 0, hardened = 0;
  for (int clause = 0; clause < space.clauses(); ++clause) {
    soft += space.weight(clause) > 0 && !space.is_hard(clause);
    repairable += repair_of(space, clause) != kNoLit;
    space.meter.spend(5);
  }
  // A few hard clauses among many soft ones would help no method.
  if (kInverseRepairableShare * repairable <= soft) return 0;
  for (int clause = 0; clause < space.clauses(); ++clause) {
    const Lit repair = repair_of(space, clause);
    if (repair == kNoLit) continue;
    if (space.known && !space.known.satisfies(space.literals(clause)))
      make_true(space.known.model, repair);
    space.harden(clause);
    ++hardened;
  }
  return hardened;
}

}  // namespace maxdpll::presolve
