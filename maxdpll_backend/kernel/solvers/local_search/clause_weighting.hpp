// Descends on penalties, and raises those of the broken clauses at each local minimum: of the hard
// ones while there are any, else of the soft ones. After Lei and Cai's SATLike, and Chu, Cai and
// Luo's NuWLS.
#pragma once

#include "params/local_search.hpp"
#include "solvers/local_search/walk.hpp"

namespace maxdpll::local_search {

template <class W>
class ClauseWeighting {
 public:
  ClauseWeighting(Walk<W>& walk, std::uint64_t seed)
      : walk_(walk), random_(seed), flipped_at_(walk.formula.variables) {}

  void start(const Model& model) {
    const int lightness = walk_.has_hard_clauses() ? kSoftLightness : 1;
    walk_.reset(model, [&](int clause) {
      const Penalty base = walk_.base_penalty(clause);
      return walk_.is_hard(clause) ? base : 1 + base / lightness;
    });
    raised_ = 0;
  }

  void step() {
    Var variable = sample_promising();
    if (variable == kNone) variable = escape();
    if (variable == kNone) return;
    flipped_at_[variable] = ++flips_;
    walk_.template flip<true>(variable);
  }

 private:
  static constexpr Var kNone = -1;

  struct Memory {
    double raises_per_clause;  // between two fadings of the penalties
    int quarters_kept, soft_divisor;
  };
  static constexpr Memory kLong{kRaisesIfHard, kQuartersKeptIfHard, kSoftDivisorIfHard},
      kShort{kRaisesIfSoft, kQuartersKeptIfSoft, kSoftDivisorIfSoft};

  Var better(Var candidate, Var best) const {
    if (best == kNone) return candidate;
    if (walk_.gain(candidate) != walk_.gain(best))
      return walk_.gain(candidate) > walk_.gain(best) ? candidate : best;
    return flipped_at_[candidate] < flipped_at_[best] ? candidate : best;
  }

  Var sample_promising() {
    SparseSet& promising = walk_.promising;
    Var best = kNone;
    const auto consider = [&](Var variable) {
      walk_.meter.spend(8);
      if (walk_.gain(variable) <= 0) return promising.erase(variable);
      best = better(variable, best);
    };
    for (int tries = 0; count_of(promising.items()) > kSampledFlips; ++tries) {
      if (tries >= kSampledFlips && best != kNone) return best;
      consider(promising.sample(random_));
    }
    for (int i = count_of(promising.items()); i-- > 0;) consider(promising.items()[i]);
    return best;
  }

  Var escape() {
    walk_.meter.spend(30);
    const SparseSet& broken = walk_.broken_hard.empty() ? walk_.broken_soft : walk_.broken_hard;
    if (broken.empty()) return kNone;
    const int count = count_of(broken.items());
    for (int i = 0; i < std::min(count, kMostRaised); ++i)
      raise(count > kMostRaised ? broken.sample(random_) : broken.items()[i]);
    Var best = kNone;
    walk_.for_each_remedy(broken.sample(random_), [&](Var each) { best = better(each, best); });
    if (raised_ > memory_.raises_per_clause * walk_.constraints()) forget();
    return best;
  }

  void raise(int clause) {
    ++raised_;
    if (walk_.penalty(clause) > kLargestPenalty) return;
    const Penalty base = walk_.base_penalty(clause);
    walk_.raise_penalty(clause, walk_.is_hard(clause) ? base : 1 + base / memory_.soft_divisor);
  }

  void forget() {
    raised_ = 0;
    walk_.reset(walk_.values(), [&](int clause) {
      const Penalty base = walk_.base_penalty(clause);
      return base + (walk_.penalty(clause) - base) * memory_.quarters_kept / 4;
    });
  }

  Walk<W>& walk_;
  const Memory memory_ = walk_.has_hard_clauses() ? kLong : kShort;
  Random random_;
  std::vector<std::int64_t> flipped_at_;
  std::int64_t flips_ = 0, raised_ = 0;
};

}  // namespace maxdpll::local_search
