// Local search. A pass is the time to read the formula once.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::local_search {

// Penalties are whole, and light clauses need digits too.
constexpr std::int64_t kMeanPenalty = 1 << 14;
constexpr Ticks kSliceTicks = 50'000;     // between two chances to stop
constexpr int kPassesBetweenOffers = 10;  // an offer takes one
constexpr int kSoftPerHard = 8;           // with fewer, annealing is stuck between the hard clauses
constexpr int kLongestVoter = 12;         // literals: a longer clause's vote would round to nothing
constexpr int kRoundsPerBestStart = 4;  // the others start from lesser models or go on, for variety
// Of a row's penalty: breaking it by however little costs something.
constexpr double kBreachBurden = 0.25;
constexpr double kLeastExcess = 1e-12;  // less is a rounding error

// Annealing.
// Of a flip's mean loss: it wanders above, and is frozen below.
constexpr double kHot = 0.22, kCold = 0.07;
constexpr int kQuenchSweeps = 3, kQuenchDivisor = 4;  // a round must end in a local minimum
// For each round, since the right length is unknown.
constexpr int kSweepsAdded = 8, kInverseSweepGrowth = 4;
constexpr int kThresholds = 1024;          // they stay in the first-level cache
constexpr double kLargestThreshold = 7.7;  // just above the logarithm of twice as many
// It raises no penalties, so a hard clause starts as several soft ones.
constexpr std::int64_t kHardBoost = 8;
// A row's is as low as still ends a round with the rows met, since a swap has to pass through a
// broken one. So it rises faster than it falls.
constexpr double kFirstRowBoost = 4, kRowBoostFall = 0.8, kRowBoostRise = 1.6;
// It must neither vanish nor overflow.
constexpr double kLeastRowBoost = 0.1, kLargestRowBoost = 1e6;

// Clause weighting.
constexpr int kLeastWeightingPasses = 20;  // in a round: fewer would go on starting it
// More in each, where it runs alone: penalties build up slowly.
constexpr int kWeightingPassesPerRound = 2000;
// Beside hard clauses at first, so that the descent heads for a model.
constexpr int kSoftLightness = 4;
constexpr int kSampledFlips = 24;  // nearly greedy, at a cost that does not grow with the formula
constexpr int kMostRaised = 2000;  // clauses at one local minimum, for the same reason
constexpr std::int64_t kLargestPenalty = kMeanPenalty << 16;  // so that gains cannot overflow
// Raises for each clause between fadings, quarters that a fading keeps, and raises that add a soft
// clause's weight. Hard clauses need lasting penalties.
constexpr double kRaisesIfHard = 8;
constexpr int kQuartersKeptIfHard = 3, kSoftDivisorIfHard = 4;
// Without them, penalties should stay near the weights.
constexpr double kRaisesIfSoft = 0.5;
constexpr int kQuartersKeptIfSoft = 1, kSoftDivisorIfSoft = 7;

}  // namespace maxdpll::params::local_search

namespace maxdpll::local_search {
using namespace params::local_search;
}  // namespace maxdpll::local_search
