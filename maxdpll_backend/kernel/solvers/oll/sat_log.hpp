// What the SAT solver learns, and the variables that core-guided search adds to it, in a proof.
#pragma once

#include "encodings/totalizer.hpp"
#include "proof/learned.hpp"
#include "solvers/oll/oracle.hpp"

namespace maxdpll::oll {

class SatLog {
 public:
  // It hears of a clause before the oracle's earlier listeners do.
  SatLog(proof::Proof& own_proof, Oracle& oracle);
  SatLog(const SatLog&) = delete;
  SatLog& operator=(const SatLog&) = delete;

  // The new literal is true just when the clause is false.
  void define_falsity(Lit literal, Span<Lit> clause);
  // Also derives the output's clauses.
  void define_output(encodings::Totalizer::Counter whole, encodings::Totalizer::Counter left,
                     encodings::Totalizer::Counter right);
  // That the output is true only if so many of its literals are false.
  proof::Id meaning_of(Lit output) const { return outputs_.at(output).if_true; }
  // Of the last clause that the oracle has derived.
  proof::Id last_derived() const { return last_derived_; }
  // One of each pair of them propagates the other's negation.
  proof::Id at_most_one(Span<Lit> literals);

  proof::Proof& proof;

 private:
  void note_core(Span<Lit> core);
  void add_count(proof::Sum& sum, encodings::Totalizer::Counter part, int least);

  proof::LearnedClauses clauses_;
  std::unordered_map<Lit, proof::Definition> outputs_;
  proof::Id last_derived_ = 0, last_core_ = 0;
};

}  // namespace maxdpll::oll
