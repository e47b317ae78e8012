// The clauses of a search that learns and forgets. Its variables may be numbered in its own way.
#pragma once

#include <unordered_map>

#include "proof/proof.hpp"
#include "util/random.hpp"

namespace maxdpll::proof {

class LearnedClauses {
 public:
  // So many of its variables are the proof's own.
  LearnedClauses(Proof& proof, int variables) : proof_(proof) {
    for (Var variable = 0; variable < variables; ++variable)
      meanings_.push_back(literal_of(variable, true));
  }

  // The search's literal is this one of the proof.
  void equate(Lit own, Lit meaning) {
    if (var_of(own) >= count_of(meanings_)) meanings_.resize(var_of(own) + 1, kNoLit);
    meanings_[var_of(own)] = meaning ^ (own & 1);
  }
  Lit meaning_of(Lit own) const { return meanings_[var_of(own)] ^ (own & 1); }
  // Valid until the next call.
  std::vector<Lit>& translated(Span<Lit> literals) {
    translated_.clear();
    for (Lit literal : literals) translated_.push_back(meaning_of(literal));
    return translated_;
  }

  // It follows by unit propagation, and stays.
  Id derive(Span<Lit> clause) {
    proof_.erase(forgotten_);
    forgotten_.clear();
    return proof_.clause(translated(clause));
  }
  // Likewise, until it is forgotten.
  void learn(Span<Lit> clause) {
    const Id id = derive(clause);
    if (clause.size() > 2) ids_.emplace(hash_of(clause), id);
  }
  void forget(Span<Lit> clause, Span<Lit> fixed) {
    keep_fixed(fixed);
    const auto found = ids_.find(hash_of(clause));
    if (found == ids_.end()) return;
    forgotten_.push_back(found->second);
    ids_.erase(found);
  }
  // The search's fixed literals, whose reasons may then go. The list only grows.
  void keep_fixed(Span<Lit> fixed) {
    for (; kept_ < fixed.size(); ++kept_) proof_.clause({meaning_of(fixed[kept_])});
  }

 private:
  // The order of the literals does not count.
  static std::uint64_t hash_of(Span<Lit> clause) {
    std::uint64_t hash = 0;
    for (Lit literal : clause) hash += Random(literal).next();
    return hash;
  }

  Proof& proof_;
  std::vector<Lit> meanings_, translated_;
  std::unordered_multimap<std::uint64_t, Id> ids_;
  std::vector<Id> forgotten_;
  std::size_t kept_ = 0;
};

}  // namespace maxdpll::proof
