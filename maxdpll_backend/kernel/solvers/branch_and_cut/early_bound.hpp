// A bound for the root while its first solve lasts. Any prices give one, so it needs no basis.
#pragma once

#include "lp/first_order.hpp"
#include "solvers/branch_and_cut/bounder.hpp"

namespace maxdpll::branch_and_cut {

class EarlyBound {
 public:
  // For the assignment as it is now.
  EarlyBound(Bounder& bounder, Toolbox& tools)
      : tools_(tools),
        certifier_(bounder.certifier),
        paid_(bounder.paid()),
        holds_known_(bounder.holds_known_optimum()),
        relaxation_(with_all_rows(bounder, tools)),
        method_(relaxation_, tools.meter),
        first_(paid_ + tools.bound.least_cost(relaxation_, {})),
        best_(first_),
        earlier_(first_) {}
  EarlyBound(const EarlyBound&) = delete;
  EarlyBound& operator=(const EarlyBound&) = delete;

  Wide bound() const { return certifier_ ? shown_ : best_; }

  // False once more steps would add little, or it trails the simplex method's bound.
  bool improve(Ticks ticks, Wide rival) {
    for (const Ticks deadline = tools_.meter.spent() + ticks; tools_.meter.spent() < deadline;) {
      for (int step = 0; step < kStepsPerEarlyBound; ++step) method_.step();
      const Wide latest = paid_ + tools_.bound.least_cost(relaxation_, method_.prices());
      best_ = std::max(best_, latest);
      if (certifier_) show_if_due(latest);
      ++tools_.counts.early_bounds;
      if (holds_known_)
        tools_.known.require(tools_.objective.cost_of(best_) <= tools_.known.cost,
                             "an early bound");
      if (method_.steps() < next_review_) continue;
      next_review_ *= 2;
      const auto recent = static_cast<double>(best_ - std::exchange(earlier_, best_));
      if (best_ < rival || recent <= kLeastEarlyProgress * static_cast<double>(best_ - first_))
        return false;
    }
    return true;
  }

 private:
  static Relaxation with_all_rows(Bounder& bounder, Toolbox& tools) {
    Relaxation relaxation = bounder.first_relaxation();
    relaxation.rebuild(tools.pool.all(bounder.assignment), 0);
    return relaxation;
  }

  void show_if_due(Wide latest) {
    if (latest <= shown_ || method_.steps() <= next_shown_) return;
    next_shown_ = method_.steps() + method_.steps() / params::proof::kRoundsPerShownBound;
    certifier_->note(relaxation_, tools_.bound);
    certifier_->show(shown_ = latest);
  }

  Toolbox& tools_;
  Certifier* const certifier_;
  const Wide paid_;
  const bool holds_known_;
  const Relaxation relaxation_;
  lp::FirstOrder method_;
  const Wide first_;
  Wide best_, earlier_;  // now, and at the last review
  int next_review_ = kStepsToFirstReview;
  Wide shown_ = -tools_.objective.magnitude;  // in a proof
  int next_shown_ = 0;
};

}  // namespace maxdpll::branch_and_cut
