// A soft clause is hard if one of its literals can always be made true for no more than the clause
// weighs. This undoes the penalties with which QUBO users write independent sets and covers.
#include "params/presolve.hpp"
#include "presolve/log.hpp"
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
    if (space.log && space.usage(literal).rows > 0) continue;
    if (against.hard == 0 && against.rows == 0 &&
        against.soft_weight + against.unit_weight <= weight)
      return literal;
  }
  return kNoLit;
}

// All that the literal repairs at once, since each time costs a proof a new variable.
int harden_with(Workspace& space, Lit repair) {
  const Usage against = space.usage(negated(repair));
  std::vector<int> clauses, hardened, hard;
  std::vector<Log::Clause> repaired;
  Log::Weighted others;
  space.list_clauses_with(repair, clauses);
  const std::size_t holding = clauses.size();
  if (space.log) space.list_clauses_with(negated(repair), clauses);
  for (std::size_t at = 0; at < clauses.size(); ++at) {
    const Span<Lit> literals = space.literals(clauses[at]);
    const Wide weight = space.weight(clauses[at]);
    if (weight == kHardWeight) {
      hard.push_back(clauses[at]);
    } else if (at < holding && weight >= against.soft_weight + against.unit_weight) {
      hardened.push_back(clauses[at]);
      if (space.known && !space.known.satisfies(literals)) make_true(space.known.model, repair);
      if (space.log) repaired.emplace_back(literals.begin(), literals.end());
    } else if (space.log) {
      others.emplace_back(Log::Clause(literals.begin(), literals.end()), weight);
    }
  }
  if (space.log) {
    for (Lit unit : {repair, negated(repair)})
      if (const Wide weight = space.usage(unit).unit_weight) others.push_back({{unit}, weight});
    space.log->repair(repair, repaired, others);
    for (int clause : hard) space.log->derive(space.literals(clause));
  }
  for (int clause : hardened) space.harden(clause);
  return count_of(hardened);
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
  for (int clause = 0; clause < space.clauses(); ++clause)
    if (const Lit repair = repair_of(space, clause); repair != kNoLit)
      hardened += harden_with(space, repair);
  return hardened;
}

}  // namespace maxdpll::presolve
