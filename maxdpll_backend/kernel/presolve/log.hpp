// Presolve in a proof. Any model below the top, cut down to the variables that are left, is a model
// of the new formula and costs no more there. So new hard clauses are implied, and each change of
// soft ones is an inequality. The way back needs no proof, since the checker is given the model.
#pragma once

#include "presolve/stack.hpp"
#include "proof/balance.hpp"
#include "proof/proof.hpp"

namespace maxdpll::presolve {

// What ties a presolved formula to the input, in the input's proof.
struct Ties {
  proof::Id link = 0;  // that it costs no more
  // By input variable: itself, or one that a rule has defined to take its place.
  std::vector<Var> stand_ins;
};

// Its arguments are over the stack's present variables, and the proof is over the input's.
class Log {
 public:
  using Clause = std::vector<Lit>;
  using Weighted = std::vector<std::pair<Clause, Wide>>;

  // The ties are this formula's.
  Log(proof::Proof& proof, const Stack& stack, const Formula<Wide>& formula, Ties ties,
      Meter& meter);

  // It follows by unit propagation.
  void derive(Span<Lit> clause) { proof_.clause(outer(clause)); }
  // Each of the literals propagates the negations of those after it.
  void derive_at_most_one(Span<Lit> literals) { proof_.at_most_one_in_order(outer(literals)); }
  // It is the premise without the fixed literals, and perhaps with some aliases in their place.
  void derive(const Row& row, const Row& premise, const Row& with_aliases);
  // What FormulaBuilder makes of a row that is derived.
  void tighten(const Row& row) { proof_.tighten(outer(row)); }

  // The literals that go are false, or else some unit clause that goes pays for them.
  void shorten(Span<Lit> clause, Span<Lit> kept, Wide weight);
  // No two pieces are false together, and each that is false propagates that the clause is.
  void substitute(Span<Lit> clause, const std::vector<Clause>& pieces, Wide weight);
  // The first cost at least what the second do. If they did not, the cases would follow by unit
  // propagation, and then a conflict.
  void substitute(const Weighted& clauses, const Weighted& others, const ClauseList& cases);

  // Until the next call, unit propagation knows that the cost is less than this.
  void assume_below(Wide top);

  // From now on, the literal stands for its old value or that one of the repaired clauses was
  // false. They are soft and hold it, and each outweighs all the others that hold its negation.
  void repair(Lit literal, const std::vector<Clause>& repaired, const Weighted& others);

  // The proof for the presolved formula.
  std::shared_ptr<proof::Proof> finish(const Formula<Wide>& formula);
  const Ties& ties() const { return ties_; }

  // For a rule that writes its own steps.
  proof::Proof& outer_proof() const { return proof_; }
  Lit outer(Lit literal) const {
    return literal_of(ties_.stand_ins[stack_.inputs()[var_of(literal)]], is_positive(literal));
  }

 private:
  // Valid until the next call.
  Clause& outer(Span<Lit> clause);
  Row outer(Row row) const;
  Lit cost_literal(Span<Lit> clause) { return proof_.cost_literal(outer(clause)); }
  void add_cost(const Formula<Wide>& formula, int sign);
  void link_to(const Formula<Wide>& formula);
  proof::Id add_up(std::initializer_list<proof::Id> more);

  proof::Proof& proof_;
  const Stack& stack_;
  Ties ties_;
  Meter& meter_;
  proof::Balance rise_;  // of the cost
  std::vector<std::pair<proof::Id, Wide>> steps_;
  proof::Id below_ = 0;
  Clause outer_;
};

}  // namespace maxdpll::presolve
