// A soft clause is hard if one of its literals can always be made true for no more than the clause
// weighs. This undoes the penalties with which QUBO users write independent sets and covers.
#include "presolve/rules.hpp"

namespace maxdpll::presolve {
namespace {

// Flipping a literal to true satisfies the clause, and falsifies at most those with its negation.
bool is_repairable(Workspace& space, int clause) {
  const Wide weight = space.weight(clause);
  if (weight == 0 || weight == kHardWeight) return false;
  const Span<Lit> literals = space.literals(clause);
  return std::any_of(literals.begin(), literals.end(), [&](Lit literal) {
    const Usage& against = space.usage(negated(literal));
    return against.hard == 0 && against.rows == 0 &&
           against.soft_weight + against.unit_weight <= weight;
  });
}

}  // namespace

int harden_repairable(Workspace& space) {
  if (!space.has_variable([](const Usage& a, const Usage& b) { return a.soft + b.soft > 0; }))
    return 0;
  int soft = 0, repairable = 0, hardened = 0;
  for (int clause = 0; clause < space.clauses(); ++clause) {
    soft += space.weight(clause) > 0 && !space.is_hard(clause);
    repairable += is_repairable(space, clause);
    space.meter.spend(5);
  }
  // A few hard clauses among many soft ones would help no method.
  if (2 * repairable <= soft) return 0;
  for (int clause = 0; clause < space.clauses(); ++clause) {
    if (!is_repairable(space, clause)) continue;
    space.harden(clause);
    ++hardened;
  }
  return hardened;
}

}  // namespace maxdpll::presolve
