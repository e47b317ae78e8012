// Meters, and weights as heuristics see them.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::util {

// A stop is heard at once, and listening costs next to nothing.
constexpr Ticks kPulseTicks = 100'000;
constexpr int kOutlierRatio = 64;  // times the median: no temperature suits both weights
// Bits: the light still count beside the heavy, and keep their order.
constexpr int kWidestWeightGap = 4;

}  // namespace maxdpll::params::util
