// Chooses flips by their gain, and of equals the one that has rested longest.
#pragma once

#include "solvers/local_search/walk.hpp"

namespace maxdpll::local_search {

inline constexpr Var kNoVariable = -1;

template <class W>
class Descent {
 public:
  Descent(Walk<W>& walk, Random& random)
      : walk_(walk), random_(random), flipped_at_(walk.formula.variables) {}

  void flip(Var variable) {
    flipped_at_[variable] = ++flips_;
    walk_.template flip<true>(variable);
  }

  // These two choose among the flips that gain, and find none at a local minimum.
  Var best_of(int samples) {
    SparseSet& promising = walk_.promising;
    Var best = kNoVariable;
    const auto consider = [&](Var variable) {
      walk_.meter.spend(8);
      if (walk_.gain(variable) <= 0) return promising.erase(variable);
      best = better(variable, best);
    };
    for (int tries = 0; count_of(promising.items()) > samples; ++tries) {
      if (tries >= samples && best != kNoVariable) return best;
      consider(promising.sample(random_));
    }
    for (int i = count_of(promising.items()); i-- > 0;) consider(promising.items()[i]);
    return best;
  }
  Var any() {
    while (!walk_.promising.empty()) {
      walk_.meter.spend(8);
      const Var variable = walk_.promising.sample(random_);
      if (walk_.gain(variable) > 0) return variable;
      walk_.promising.erase(variable);
    }
    return kNoVariable;
  }

  // These two choose among the flips that help a broken clause.
  Var best_remedy(int clause) {
    Var best = kNoVariable;
    walk_.for_each_remedy(clause, [&](Var each) { best = better(each, best); });
    return best;
  }
  Var any_remedy(int clause) {
    if (!walk_.is_row(clause)) {
      const Span<Lit> literals = walk_.formula.clauses[clause];
      return var_of(literals[random_.below(count_of(literals))]);
    }
    Var chosen = kNoVariable;
    int seen = 0;
    walk_.for_each_remedy(clause, [&](Var each) {
      if (random_.below(++seen) == 0) chosen = each;
    });
    return chosen;
  }

 private:
  Var better(Var candidate, Var best) const {
    if (best == kNoVariable) return candidate;
    if (walk_.gain(candidate) != walk_.gain(best))
      return walk_.gain(candidate) > walk_.gain(best) ? candidate : best;
    return flipped_at_[candidate] < flipped_at_[best] ? candidate : best;
  }

  Walk<W>& walk_;
  Random& random_;
  std::vector<std::int64_t> flipped_at_;
  std::int64_t flips_ = 0;
};

}  // namespace maxdpll::local_search
