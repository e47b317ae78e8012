// Shares time among ways to improve a model, by what each has lately gained for its work. After
// Hendel's adaptive large neighbourhood search, with stride scheduling in place of chance.
#pragma once

#include <algorithm>
#include <cmath>

#include "params/util.hpp"
#include "util/types.hpp"

namespace maxdpll {

class Bandit {
 public:
  // Each try keeps the share `memory` of what its arm has shown before.
  Bandit(int arms, double memory, double least_weight)
      : arms_(arms), memory_(memory), least_weight_(least_weight) {}

  // The arm with the least goes next. One that has sat out has not saved up time.
  double queued_at(int arm) const { return std::max(arms_[arm].clock, clock_); }

  // One is open.
  template <class IsOpen>
  int choose(IsOpen is_open) const {
    int first = -1;
    for (int arm = 0; arm < count_of(arms_); ++arm)
      if (is_open(arm) && (first < 0 || arms_[arm].clock < arms_[first].clock)) first = arm;
    return first;
  }

  // `prior` scales the arm's share.
  void note(int tried, double gain, Ticks ticks, double prior = 1) {
    Arm& arm = arms_[tried];
    arm.reward = memory_ * arm.reward + reward_for(gain);
    arm.ticks = memory_ * arm.ticks + static_cast<double>(ticks) + 1;
    double best_rate = 0;
    for (const Arm& each : arms_)
      if (each.ticks > 0) best_rate = std::max(best_rate, each.reward / each.ticks);
    const double rate = arm.reward / arm.ticks, noise = params::util::kFadedReward / arm.ticks;
    clock_ = queued_at(tried);
    arm.clock = clock_ + ticks / (prior * (least_weight_ + rate / (best_rate + noise)));
  }

 private:
  struct Arm {
    double reward = 0, ticks = 0, clock = 0;
  };

  // Gains shrink by orders of magnitude in a solve, so each is measured by the last few.
  double reward_for(double gain) {
    if (gain <= 0) return 0;
    const double usual = usual_gain_ > 0 ? usual_gain_ : gain;
    usual_gain_ = usual * std::pow(gain / usual, params::util::kGainAdaptation);
    return std::clamp(gain / usual, 1 / params::util::kWidestReward, params::util::kWidestReward);
  }

  std::vector<Arm> arms_;
  const double memory_, least_weight_;
  double clock_ = 0, usual_gain_ = 0;
};

}  // namespace maxdpll
