// Descends on penalties. At a local minimum it raises those of the broken hard clauses, or if there
// are none, those of all soft clauses in step, which keeps their proportions. After Chu, Cai and
// Luo's NuWLS, and Zheng, Chen, Li and He's SPB.
#pragma once

#include "params/local_search.hpp"
#include "solvers/local_search/descent.hpp"

namespace maxdpll::local_search {

template <class W>
class ObjectiveWeighting {
 public:
  ObjectiveWeighting(Walk<W>& walk, std::uint64_t seed)
      : walk_(walk), random_(seed), descent_(walk, random_) {
    for (int clause = 0; clause < walk.formula.clauses.size(); ++clause)
      if (!walk.is_hard(clause)) soft_.push_back({clause, walk.base_penalty(clause)});
    walk.meter.spend(5 * Ticks{walk.formula.clauses.size()});
  }

  // A hard clause's penalty rises by `hard_rise` times as much as a mean soft clause's.
  void start(const Model& model, double hard_rise) {
    hard_rise_ = static_cast<Penalty>(hard_rise * kMeanPenalty);
    scale_ = applied_scale_ = 0;
    walk_.reset(model, [&](int clause) { return walk_.is_hard(clause) ? kMeanPenalty : 0; });
  }

  void step() {
    Var variable =
        random_.fraction() < kCarelessDescents ? descent_.any() : descent_.best_of(kSampledFlips);
    if (variable == kNoVariable) variable = escape();
    if (variable != kNoVariable) descent_.flip(variable);
  }

 private:
  struct Soft {
    int clause;
    Penalty base;
  };

  Var escape() {
    walk_.meter.spend(40);
    const SparseSet& broken = walk_.broken_hard.empty() ? walk_.broken_soft : walk_.broken_hard;
    if (broken.empty()) return kNoVariable;
    bool is_too_heavy = false;
    for_each_sampled(walk_.broken_hard, kMostRaised, random_, [&](int clause) {
      walk_.raise_penalty(clause, hard_rise_);
      is_too_heavy |= walk_.penalty(clause) > kLargestPenalty;
    });
    if (walk_.cost() >= walk_.best_cost()) scale_ += walk_.broken_hard.empty() ? 1 : kRiseIfBroken;
    if (scale_ > kScaleStep * applied_scale_) apply_scale();
    const int clause = broken.sample(random_);
    const Var remedy = random_.fraction() < kCarelessEscapes ? descent_.any_remedy(clause)
                                                             : descent_.best_remedy(clause);
    if (is_too_heavy || scale_ * kMeanPenalty > kLargestPenalty) shrink_all();
    return remedy;
  }

  void apply_scale() {
    for (const auto& [clause, base] : soft_)
      walk_.raise_penalty(clause, static_cast<Penalty>(base * scale_) - walk_.penalty(clause));
    applied_scale_ = scale_;
  }

  void shrink_all() {
    scale_ /= kShrinking;
    applied_scale_ /= kShrinking;
    walk_.reset(walk_.values(), [&](int clause) {
      return walk_.is_hard(clause) + walk_.penalty(clause) / kShrinking;
    });
  }

  Walk<W>& walk_;
  Random random_;
  Descent<W> descent_;
  std::vector<Soft> soft_;
  Penalty hard_rise_ = 0;
  double scale_ = 0, applied_scale_ = 0;  // of the soft penalties
};

}  // namespace maxdpll::local_search
