// Core-guided search.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::oll {

constexpr int kStratumRatio = 2;                  // between the heaviest and lightest new weights
constexpr std::int64_t kDropConflicts = 30;       // most literals that can go do so at once
constexpr std::int64_t kMinimiseConflicts = 400;  // for a whole core: a small part of finding it
constexpr std::int64_t kMinimisePerEffort = 2;    // a core that took long is worth more
constexpr std::int64_t kRewardConflicts = 10;     // for each literal that leaves along with another
// A larger core is minimised only while that comes almost free, and is exhausted instead.
constexpr int kLargestCheapCore = 64, kMostFailures = 6, kDropsPerFailure = 4;
constexpr std::int64_t kExhaustConflicts = 1000;  // a count that holds longer likely has a model
// With no model after so much work on cores, it looks for any model at all.
constexpr std::int64_t kHopefulConflicts = 200;
constexpr Ticks kHopefulTicks = 20 * kMillisecond;
// A guess is dropped after a few times what a refutation takes.
constexpr Ticks kLeastGlance = 15'000, kGlancePerAssumption = 200, kGlanceInRefutations = 3;
constexpr Ticks kLongestGlance = 20 * kMillisecond;  // bounds what one slow refutation does to it
constexpr int kRefutationsAveraged = 8;              // they get harder as the search goes on
constexpr int kFullGuesses = 20;           // the first so many, and one in so many, keep it honest
constexpr Ticks kSatSlice = kMillisecond;  // between two chances to stop
constexpr Ticks kTicksWithGil = 200'000;   // most calls of a long series end sooner
constexpr int kDeclaredAtOnce = 50'000;    // variables, for the same reason
// What follows hardening is lost to later solves, so it waits until this one outweighs all before.
constexpr Ticks kWorkBeforeHardening = 3;
constexpr int kNotWorthANewStart = 2000;  // new clauses or idle variables: fewer cost little
// Finding exclusive literals is linear in the formula. What it misses, cores find.
constexpr Ticks kLeastProbing = 20 * kMillisecond, kProbingPerLiteral = 40, kCoveringPerRival = 30;
constexpr std::size_t kLargestFullyProbed = 300'000;  // literals; long clauses seldom take part

}  // namespace maxdpll::params::oll
