// Counts one thread's work, and is where that work is stopped.
#pragma once

#include <functional>
#include <utility>

#include "params/util.hpp"
#include "util/types.hpp"

namespace maxdpll {

// Every loop that can run for a millisecond spends ticks. Spending may throw: that is how a time
// limit or an interrupt ends a search, which is never resumed afterwards.
class Meter {
 public:
  void spend(Ticks ticks) {
    spent_ += ticks;
    if (spent_ >= next_pulse_) pulse();
  }
  // Never throws.
  void charge(Ticks ticks) { spent_ += ticks; }
  Ticks spent() const { return spent_; }

  void pulse() {
    next_pulse_ = spent_ + params::util::kPulseTicks;
    if (on_pulse_) on_pulse_();
  }
  void on_pulse(std::function<void()> action) { on_pulse_ = std::move(action); }

 private:
  Ticks spent_ = 0;
  Ticks next_pulse_ = params::util::kPulseTicks;
  std::function<void()> on_pulse_;
};

}  // namespace maxdpll
