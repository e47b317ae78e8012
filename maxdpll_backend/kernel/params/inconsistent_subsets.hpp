// The bound by inconsistent subsets.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::inconsistent_subsets {

// Each level copies the formula, and each literal has a bit for each clause. Both are numbered in
// 16 bits, with room for as many clauses again.
constexpr int kMostVariables = 1000, kMostClauses = 30'000, kMostVariablesTimesClauses = 3'000'000;
constexpr int kSpareClauses = 64;  // so that a tiny formula has room for compensation too
// Clauses at one node: each word of room slows propagation.
constexpr int kRoomForCompensation = 24;
// Bytes: AVX-512 measured a quarter slower, as it lowers the clock.
constexpr int kWidestVector = 32;

// Subsets.
// Of the soft clauses, below the typical one: a subset is worth its lightest.
constexpr int kLighterFifths = 2;
// With many different weights, most subsets would be found for the sake of tiny remainders.
constexpr int kCrumbsPerTypical = 6, kCrumbsPerGap = 4;
constexpr int kCrumbShrinking = 4;         // a smaller step does not repay another pass
constexpr int kMostResolvedTernaries = 2;  // more would add more in compensation than they save
// Binary clauses: with fewer, a probe seldom fails.
constexpr int kFewestEachSign = 2, kFewestBothSigns = 5;
// What probing would gain rises with the depth: by so many typical weights, or a share of the gap.
constexpr int kProbingRise = 2, kInverseProbingRise = 12;

// Dives.
constexpr int kCheapDive = 30;           // conflicts: about what a node of the tree costs
constexpr int kMostDiveConflicts = 150;  // a dive that fails is wasted
constexpr int kReachSteps = 16;  // in a typical weight, so that one dive moves the reach little
// Typical weights: a dive is exponential in its gap.
constexpr int kFirstReach = 2, kFarthestReach = 6;
constexpr int kLocksForDives = 12;  // kept free for the subsets that a dive adds
// In its order of variables: binary clauses propagate at once.
constexpr int kBinaryWeightInDive = 3;
constexpr int kVariablesScored = 12;  // at each of its nodes, which must stay cheap

// Branching. A literal's danger says how likely it is to be false, and 1 is usual.
constexpr float kBaseDanger = 0.3F;  // with nothing against it, a literal may still be false
constexpr float kLeastDanger = 0.5F, kMostDanger = 1.6F;  // it is only the parent's guess
// That literal is surely false, which favours binary clauses.
constexpr float kPaddingDanger = 2.2F;
constexpr int kUnitPull = 5;             // a unit clause costs at once
constexpr float kLongClausePull = 0.3F;  // a long one is far from costing anything

}  // namespace maxdpll::params::inconsistent_subsets

namespace maxdpll::inconsistent_subsets {
using namespace params::inconsistent_subsets;
}  // namespace maxdpll::inconsistent_subsets
