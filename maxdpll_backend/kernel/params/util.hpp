// Meters, and weights as heuristics see them.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::util {

// A stop is heard at once, and listening costs next to nothing.
constexpr Ticks kPulseTicks = 100'000;
constexpr int kOutlierRatio = 64;  // times the median: no temperature suits both weights
// Bits: the light still count beside the heavy, and keep their order.
constexpr int kWidestWeightGap = 4;

// The bandit. A gain of the usual size earns a reward of 1.
constexpr double kFadedReward = 0.1;     // once every arm's is below it, they count as equal
constexpr double kWidestReward = 4;      // one lucky try must not decide the next hundred
constexpr double kGainAdaptation = 0.3;  // the usual gain is that of the last few

}  // namespace maxdpll::params::util
