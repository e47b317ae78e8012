// The proof of a depth-first search. Each closed node gives a clause against the decisions above
// it. That clause implies the other side of the last decision, which so needs no mention.
#pragma once

#include "proof/proof.hpp"

namespace maxdpll::proof {

class Path {
 public:
  explicit Path(Proof& own_proof) : proof(own_proof) {}

  void decide(Lit literal) {
    forks_.push_back({kept_.size(), hints_.size(), std::exchange(siblings_, 0)});
    clause_.push_back(negated(literal));
  }
  // It is erased once the last decision is refuted.
  Id keep(Id constraint) { return kept_.emplace_back(constraint); }
  // Until then, the nodes' clauses rest on it.
  void hint(Id constraint) { hints_.push_back(constraint); }

  // Unit propagation from the decisions and this literal comes to a conflict.
  void rule_out(Lit literal) {
    clause_.push_back(negated(literal));
    hint(keep(derive_clause()));
    clause_.pop_back();
  }
  // So it does from the decisions alone.
  void close() {
    const Id closed = derive_clause();
    if (forks_.empty()) return proof.note_refutation();
    proof.erase({kept_.data() + forks_.back().kept, kept_.data() + kept_.size()});
    kept_.resize(forks_.back().kept);
    hints_.resize(forks_.back().hints);
    const Id earlier = forks_.back().siblings;
    forks_.pop_back();
    clause_.pop_back();
    siblings_ = keep(closed);
    // Clauses against the same decisions propagate as well in one sum, which is one hint.
    if (has_all_hints && earlier != 0 && hints_.back() == earlier) {
      hints_.pop_back();
      siblings_ = keep(proof.add_up({{earlier}, {closed}}));
    }
    hint(siblings_);
  }

  Proof& proof;
  // Whether the hints are all that propagation needs.
  bool has_all_hints = false;

 private:
  struct Fork {
    std::size_t kept, hints;
    Id siblings;
  };

  Id derive_clause() { return proof.clause(clause_, has_all_hints ? Hints(hints_) : Hints()); }

  std::vector<Fork> forks_;
  std::vector<Lit> clause_;
  std::vector<Id> kept_, hints_;
  Id siblings_ = 0;  // for the sides that were last closed below the last decision
};

}  // namespace maxdpll::proof
