// The steps of one analysis, for a proof. They are the checker's own, in reverse Polish notation.
// They are written only at the end, since an analysis can be stopped midway.
#pragma once

#include "formula/clause_list.hpp"
#include "proof/learned.hpp"
#include "solvers/cutting_planes/sum.hpp"

namespace maxdpll::cutting_planes {

// The same constraint, as the most that its false literals may weigh.
Row row_of(const Inequality& inequality);

class Derivation {
 public:
  Derivation(proof::Proof& own_proof, int variables)
      : proof(own_proof), clauses(own_proof, variables), units_(variables) {}

  void push(proof::Id row) {
    steps_.push_back({kConstraint, row});
    has_rows_ = true;
  }
  // It follows by unit propagation.
  void push(const Inequality& clause);

  // These change the last constraint.
  void drop_fixed(Summand term, bool is_true);
  void weaken(Lit literal, std::int64_t amount);
  void saturate() { steps_.push_back({kSaturate, 0}); }
  void divide(std::int64_t divisor) { steps_.push_back({kDivide, divisor}); }
  // To the one before it, if there is one.
  void add(std::int64_t factor);

  // The caller erases it. 0 if only clauses were resolved, so that the result follows by unit
  // propagation.
  proof::Id finish();

  // What Probing has found. 0 unless it is an at-most-one.
  proof::Id derive_probed(const Inequality& found);

  proof::Proof& proof;
  proof::LearnedClauses clauses;

 private:
  enum Kind { kConstraint, kClause, kLiteral, kMultiply, kDivide, kSaturate, kAdd };
  struct Step {
    Kind kind;
    std::int64_t value;
  };

  void add_multiple(std::int64_t factor);

  std::vector<Step> steps_;
  ClauseList premises_;
  std::vector<proof::Id> units_;  // by variable
  bool has_rows_ = false, has_sum_ = false;
};

}  // namespace maxdpll::cutting_planes
