// The bound by odd cycles.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::odd_cycle {

// The relaxation. Tuned on lattices and sparse random graphs.
constexpr double kAddedHeft = 0.3;       // of the mean: a very light edge would slow all its cycles
constexpr double kOverRelaxation = 1.4;  // longer steps converge sooner, and must stay below 2
// Of its step: a cycle that has lately been worth less only costs time.
constexpr double kIdlePrice = 0.01;
constexpr int kPolishingPasses = 2;  // each reads every cycle
constexpr int kSweepsPerRound = 12;  // between certificates, which cost several sweeps

// When to branch.
// Times the recent gains, which must close the gap. What the root gains, every node inherits.
constexpr double kPatience = 3, kRootPatience = 30;
constexpr int kInverseRecentShare = 4;  // of a node's rounds: single ones gain by fits and starts
constexpr int kFewestRootRounds = 6;    // the root starts without any cycle
// Of its gain so far: its bound counts even where it closes nothing.
constexpr int kInverseRootGain = 200;
// Contracting rebuilds the graph, which fewer merges do not repay.
constexpr int kNodesPerMerge = 100;
constexpr double kOpennessCeiling = 0.501;  // just above 1/2, so that decided edges still differ

// Finding cycles. A toll on each edge makes short and heavy cycles come first.
// Of the weight for each node: it falls quickly if that is too high.
constexpr double kFirstToll = 0.25;
// Cycles for each search; below it, the toll falls.
constexpr double kFairYield = 0.7, kTollDecay = 0.6;
constexpr double kBarrenYield = 0.1;   // below it, the toll falls again at once
constexpr int kYieldSample = 200;      // searches: fewer would call a graph barren by chance
constexpr int kInverseLeastToll = 50;  // of the gap for each node: less could not matter
// Beyond what the round took, so that a small graph is searched.
constexpr Ticks kLeastSeparation = 100'000;
// Sweeps over few cycles earn too little time.
constexpr int kNodesPerScarceCycle = 2, kScarceFactor = 4;
constexpr float kLongestCycle = 0.999F;  // one of length 1 is not violated
constexpr int kMostUsesOfEdge = 2;       // cycles with the same weakest edge compete for its weight
// From one source, which has room for more cycles if it has more edges.
constexpr int kFewestCycles = 2, kEdgesPerCycle = 5, kFewestClosings = 5, kEdgesPerClosing = 3;

// The greedy first bound.
constexpr Ticks kGreedyStep = kMillisecond;  // between two chances to stop
constexpr Ticks kGreedyPerEdge = 3000;       // then the relaxation is the better use of time
constexpr int kMostArcsRead = 64;  // or each search that met a hub would read all its edges

// Rounding.
constexpr int kSurenessRanks = 256;     // buckets, which spare a sort
constexpr int kMostDescentPasses = 20;  // the last ones move few nodes, and read them all

// Memory.
constexpr std::size_t kMostLiterals = 1 << 24;  // in the formula, and in the cycles: 64 MB
// Past it, a second child starts from an earlier level.
constexpr std::size_t kMostKeptBytes = 1 << 28;

}  // namespace maxdpll::params::odd_cycle

namespace maxdpll::odd_cycle {
using namespace params::odd_cycle;
}  // namespace maxdpll::odd_cycle
