// Local search. A pass is the time to read the formula once.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::local_search {

// Penalties are whole, and light clauses need digits too.
constexpr std::int64_t kMeanPenalty = 1 << 14;
constexpr Ticks kSliceTicks = 50'000;  // between two chances to stop
constexpr int kSoftPerHard = 8;        // with fewer, annealing is stuck between the hard clauses
constexpr int kManyOccurrences = 100;  // from which a flip in two passes is measured faster
constexpr int kLongestVoter = 12;      // literals: a longer clause's vote would round to nothing
// Of a row's penalty: breaking it by however little costs something.
constexpr double kBreachBurden = 0.25;
constexpr double kLeastExcess = 1e-12;  // less is a rounding error

constexpr int kPlainRounds = 8;         // earlier ones are too short to tell two settings apart
constexpr int kLargestLead = 6;         // rounds: one lucky challenge must not overturn it
constexpr int kRoundsPerChallenge = 3;  // the setting that trails may only have been unlucky

// Annealing.
// Of a flip's mean loss: it wanders above, and is frozen below.
constexpr double kHot = 0.22, kCold = 0.07;
constexpr double kMildAnnealing = 0.45;               // of those, for widely spread weights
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
constexpr int kFirstRoundPasses = 200;     // beside hard clauses: it is soon good, and then stalls
constexpr double kMildWeighting = 0.3;     // of the usual rise, for widely spread weights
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

// Objective weighting.
constexpr int kPassesPerRound = 4000;  // more in each round, since penalties build up slowly
// In mean soft rises. The mild one suits hard clauses that the walk seldom meets all at once.
constexpr double kHardRise = 5, kMildHardRise = 0.7;
// Shares of the flips that are random. These are NuWLS's.
constexpr double kCarelessDescents = 0.036, kCarelessEscapes = 0.48;
// Of a soft rise, beside broken hard clauses: a walk that seldom meets them would forget its cost.
constexpr double kRiseIfBroken = 0.02;
constexpr double kScaleStep = 1.01;  // a smaller change does not repay a visit to each soft clause
constexpr int kShrinking = 8;        // of penalties that are too large: it reads the whole formula

// The first model. It gives up once it has cost about as much as loading a SAT solver would, or
// after a round that breaks nearly as many clauses as it mends. With few left, that is chance.
constexpr Ticks kRepairTicksPerLiteral = 120;
constexpr double kSlowestRepair = 0.9, kFewBroken = 2000;
constexpr double kRepairNoise = 0.2;  // less than WalkSAT's half, since only easy formulas count

// Row weighting.
constexpr int kRemedyRest = 3;            // flips at most, and random, so that no short cycle lasts
constexpr int kPayerRest = 3;             // flips: a remedy must not be the next to pay
constexpr int kMostRaisedAtOnce = 100;    // more are broken only on the way to a first model
constexpr double kRateAdaptation = 0.05;  // the rate is that of the last few dozen payers

}  // namespace maxdpll::params::local_search

namespace maxdpll::local_search {
using namespace params::local_search;
}  // namespace maxdpll::local_search
