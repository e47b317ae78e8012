// Bucket elimination.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::bucket_elimination {

constexpr int kWidest = 26;  // a wider table alone nearly fills the memory below
// A formula that needs more is refused, and left to the search.
constexpr double kMostBytes = 1 << 30;
constexpr int kBlockBits = 8;  // a table is filled in blocks that stay in the first-level cache

// Planning.
constexpr int kInversePlanningShare = 8;  // of the time allowed: most formulas turn out too wide
// Over the formula. A narrow one has little fill, and so is planned by then.
constexpr int kPassesInFairTry = 25, kInverseLongShotShare = 64;
// Of the best plan's time: a better one cannot save much more.
constexpr int kInverseSavingShare = 2;
// So little is not missed, and gives all but large formulas the narrowest ordering in reach.
constexpr int kInverseTrifleShare = 1000;
constexpr Ticks kLeastTrifle = kMillisecond, kLargestTrifle = 100 * kMillisecond;
constexpr int kSmoothingRounds = 6;  // of a sweep's order: each reads the whole formula

}  // namespace maxdpll::params::bucket_elimination

namespace maxdpll::bucket_elimination {
using namespace params::bucket_elimination;
}  // namespace maxdpll::bucket_elimination
