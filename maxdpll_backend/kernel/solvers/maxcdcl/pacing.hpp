// Decides where the effort goes. While the bound closes most nodes, the search acts as a branch and
// bound and looks ahead at every node. Otherwise it acts as a SAT solver, restarts often, keeps
// more clauses, and looks ahead for only a share of its time.
#pragma once

#include <algorithm>
#include <cmath>

#include "params/maxcdcl.hpp"
#include "util/luby.hpp"
#include "util/meter.hpp"

namespace maxdpll::maxcdcl {

// A plain mean at first, in which the initial guess counts as `trust` samples; then a moving one.
class Average {
 public:
  Average(double guess, int trust) : value_(guess), samples_(trust) {}
  double value() const { return value_; }
  void add(double sample) {
    samples_ = std::min(samples_ + 1, kAverageWindow);
    value_ += (sample - value_) / samples_;
  }

 private:
  double value_;
  int samples_;
};

class Pacing {
 public:
  explicit Pacing(const Meter& meter) : meter_(meter), rationed_since_(meter.spent()) {}

  bool is_bounding() const {
    return soft_share_.value() > kLeastSoftShare && success_.value() > kLeastSuccess;
  }
  double ticks_per_look() const { return look_ticks_.value(); }

  // `gap` is the share of the limit that is still unpaid.
  bool should_look(double gap) const {
    if (is_bounding()) return true;
    const bool is_promising = gap <= closed_gap_.value() + closed_gap_spread_.value();
    return rationed_ticks_ <
           (is_promising ? kPromisingLookShare : kLookShare) * (meter_.spent() - rationed_since_);
  }
  void note_look(double gap, bool closed, Ticks ticks) {
    rationed_ticks_ += ticks;
    if (is_bounding()) {
      rationed_ticks_ = 0;
      rationed_since_ = meter_.spent();
    }
    look_ticks_.add(ticks);
    success_.add(closed);
    if (!closed) return;
    closed_gap_.add(gap);
    closed_gap_spread_.add(std::abs(gap - closed_gap_.value()));
  }

  void note_conflict(bool is_soft) {
    soft_share_.add(is_soft);
    ++conflicts_;
    ++since_restart_;
  }
  bool should_restart() const {
    return since_restart_ >= (is_bounding() ? kBoundingRun : kShortestRun * luby_.value());
  }
  void note_restart() {
    since_restart_ = 0;
    luby_.advance();
  }

  int most_learned() const {
    const double few =
        std::min<double>(kFewestLearned + kLearnedGrowth * std::sqrt(conflicts_), kMostLearned);
    return static_cast<int>(is_bounding() ? few : kSatLearnedFactor * few);
  }

 private:
  const Meter& meter_;
  Average soft_share_{kFirstSoftShare, kSoftShareTrust}, success_{kFirstSuccess, kSuccessTrust},
      look_ticks_{0, 0};
  Average closed_gap_{0, 0}, closed_gap_spread_{0, 0};
  Ticks rationed_ticks_ = 0, rationed_since_;
  std::int64_t conflicts_ = 0, since_restart_ = 0;
  Luby luby_;
};

}  // namespace maxdpll::maxcdcl
