// The search that learns inequalities.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::cutting_planes {

// Far below the limit, so that the next steps need no division.
constexpr std::int64_t kCoefficientAfterOverflow = 1 << 20;
constexpr double kDecay = 0.95;    // of the activities, for each conflict
constexpr int kRestartUnit = 100;  // conflicts: only level 0 can be probed
// In conflicts. Every learned row slows each of its literals, so few are kept.
constexpr int kFirstReduction = 1000, kReductionGrowth = 50;
constexpr std::size_t kMostLearnedTerms = 2'000'000;  // 32 MB

// Probing.
constexpr double kProbingShare = 0.25;  // of the time: one missing group can make a proof endless
constexpr int kDrawsForProbe = 6;       // of which the most active is tried
constexpr int kGlueOfGroups = 1;        // they are dropped last, and cannot soon be found again
constexpr std::size_t kMostRememberedGroups = 200'000;  // 8 MB

}  // namespace maxdpll::params::cutting_planes

namespace maxdpll::cutting_planes {
using namespace params::cutting_planes;
}  // namespace maxdpll::cutting_planes
