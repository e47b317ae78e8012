// Descends on penalties, and raises those of the broken clauses at each local minimum: of the hard
// ones while there are any, else of the soft ones. After Lei and Cai's SATLike, and Chu, Cai and
// Luo's NuWLS.
#pragma once

#include "params/local_search.hpp"
#include "solvers/local_search/descent.hpp"

namespace maxdpll::local_search {

template <class W>
class ClauseWeighting {
 public:
  ClauseWeighting(Walk<W>& walk, std::uint64_t seed)
      : walk_(walk), random_(seed), descent_(walk, random_) {}

  // `heat` scales the rise of the soft penalties.
  void start(const Model& model, double heat) {
    heat_ = heat;
    const int lightness = walk_.has_hard_clauses() ? kSoftLightness : 1;
    walk_.reset(model, [&](int clause) {
      const Penalty base = walk_.base_penalty(clause);
      return walk_.is_hard(clause) ? base : 1 + base / lightness;
    });
    raised_ = 0;
  }

  void step() {
    Var variable = descent_.best_of(kSampledFlips);
    if (variable == kNoVariable) variable = escape();
    if (variable != kNoVariable) descent_.flip(variable);
  }

 private:
  struct Memory {
    double raises_per_clause;  // between two fadings of the penalties
    int quarters_kept, soft_divisor;
  };
  static constexpr Memory kLong{kRaisesIfHard, kQuartersKeptIfHard, kSoftDivisorIfHard},
      kShort{kRaisesIfSoft, kQuartersKeptIfSoft, kSoftDivisorIfSoft};

  Var escape() {
    walk_.meter.spend(30);
    const SparseSet& broken = walk_.broken_hard.empty() ? walk_.broken_soft : walk_.broken_hard;
    if (broken.empty()) return kNoVariable;
    for_each_sampled(broken, kMostRaised, random_, [&](int clause) { raise(clause); });
    const Var best = descent_.best_remedy(broken.sample(random_));
    if (raised_ > memory_.raises_per_clause * walk_.constraints()) forget();
    return best;
  }

  void raise(int clause) {
    ++raised_;
    if (walk_.penalty(clause) > kLargestPenalty) return;
    const Penalty base = walk_.base_penalty(clause);
    walk_.raise_penalty(clause, walk_.is_hard(clause) ? base
                                                      : 1 + static_cast<Penalty>(heat_ * base) /
                                                                memory_.soft_divisor);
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
  Descent<W> descent_;
  double heat_ = 1;
  std::int64_t raised_ = 0;
};

}  // namespace maxdpll::local_search
