// Large neighbourhood search.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::lns {

constexpr double kMemory = 0.95;      // of the bandit, for each try: most tries gain nothing
constexpr double kLeastWeight = 0.1;  // a kind that has long failed may be the next to succeed

// Each kind's size, in variables, settles where half of its neighbourhoods are exhausted.
constexpr double kFirstSize = 40;    // any method settles so many at once
constexpr double kSmallestSize = 4;  // a swap needs two, and their neighbours
constexpr double kLeastStep = 0.1;   // so that the size follows the effort

// The work for one neighbourhood. Many small ones gain fastest, until they stop gaining.
constexpr double kLeastEffort = 2 * kMillisecond, kMostEffort = 1000 * kMillisecond;
constexpr double kEffortFall = 0.9, kEffortRise = 1.03;  // so it rests where one in five gains
constexpr double kOverrun = 2;  // times the effort: presolve alone can outlast it

constexpr int kSeedsPerRandomOne = 4;        // the others lie in falsified clauses
constexpr int kScannedPerVariable = 20;      // literals: a huge row must not be read whole
constexpr double kRoomPerConstraint = 0.25;  // of the size, so that several constraints take part
constexpr int kTriesForNeighbour = 8;        // after so many, the region is used up
constexpr double kLongestChain = 0.5;        // of the size, so that chains can be combined
constexpr int kRemediesCompared = 8;         // each costs a look at its clauses
constexpr int kMostBlocks = 4;               // an exchange needs two or three
constexpr double kRoomForRows = 0.8;         // of the size: the rest is for what they depend on
constexpr int kRowsTriedPerVariable = 4;     // rows like the first may be rare
constexpr double kAlikeLengths = 4.0 / 3;    // rows of one kind differ a little after presolve

}  // namespace maxdpll::params::lns
