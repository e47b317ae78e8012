// A greedy run for a model, with no look-ahead on the way. It decides what the root's look-ahead
// could assume together, and then the other soft literals, the heaviest first.
#pragma once

#include "sat/trail.hpp"

namespace maxdpll::maxcdcl {

class Dive {
 public:
  bool is_active() const { return is_active_; }

  // Allows one more dive, and ends the present one.
  void renew() {
    stop();
    is_due_ = true;
  }
  void start_if_due(const std::vector<Lit>& assumptions, const std::vector<Lit>& soft_literals) {
    if (!std::exchange(is_due_, false)) return;
    is_active_ = true;
    plan_.assign(soft_literals.rbegin(), soft_literals.rend());
    plan_.insert(plan_.end(), assumptions.rbegin(), assumptions.rend());
  }
  void stop() {
    is_active_ = false;
    plan_.clear();
  }

  // kNoLit once the plan is used up.
  Lit next(const sat::Trail& trail) {
    while (!plan_.empty() && !trail.is_free(plan_.back())) plan_.pop_back();
    return plan_.empty() ? kNoLit : plan_.back();
  }

 private:
  std::vector<Lit> plan_;  // from its end
  bool is_due_ = false, is_active_ = false;
};

}  // namespace maxdpll::maxcdcl
