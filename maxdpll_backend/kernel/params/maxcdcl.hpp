// MaxCDCL.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::maxcdcl {

// The look-ahead.
constexpr Ticks kLeastLookTicks = 1'000'000;   // a small formula's look-ahead is never cut short
constexpr Ticks kLookTicksPerVariable = 1500;  // a large one's stays linear in its variables
constexpr Ticks kLookTicksPerLiteral = 150;    // and in its length
constexpr int kStratumRatio = 4;       // of weights in a stratum: a light member wastes a core
constexpr int kNegligibleRatio = 8;    // residuals so far below what is missing close no node
constexpr int kViolationsPerEdge = 4;  // cores that share members could multiply them without end
constexpr int kMostSharedLiterals = 1 << 22;  // in reasons for hardening: 16 MB

// Branch and bound, or SAT search.
constexpr int kAverageWindow = 100;      // samples: about one run between restarts
constexpr double kLeastSoftShare = 0.4;  // of conflicts: below it, the hard clauses do the work
constexpr double kLeastSuccess = 0.1;    // of look-aheads: below it, they cost more than they save
constexpr double kFirstSoftShare = 0.8;  // a guess, so that the search starts by bounding
constexpr int kSoftShareTrust = 20;      // samples that it counts as: a dive does not undo it
constexpr double kFirstSuccess = 0.5;    // a guess, for the same reason
constexpr int kSuccessTrust = 16;        // samples: no look-ahead near the root closes a node
constexpr double kLookShare = 0.1;       // of a SAT search's time: enough to notice a change
constexpr double kPromisingLookShare = 0.3;  // where the gap is like those that were closed

// Restarts and learned clauses.
constexpr int kBoundingRun = 100;     // conflicts between restarts: each repeats dear look-aheads
constexpr int kShortestRun = 30;      // the same in a SAT search, where they are cheap
constexpr int kFewestLearned = 500;   // the limit at first: each clause slows every look-ahead
constexpr int kLearnedGrowth = 5;     // times the root of the conflicts: long proofs need more
constexpr int kMostLearned = 10'000;  // the limit in the end: the clauses stay in the cache
constexpr int kSatLearnedFactor = 8;  // a SAT search has only its clauses to prune with

// Branching.
constexpr double kActivityDecay = 0.92;  // per conflict: quick, since conflicts are few
constexpr int kLooksPerChoice = 4;       // the most that counting occurrences may cost
constexpr double kFreeFactor = 0.18;    // a free literal makes its clause about 5 times less urgent
constexpr double kCostFactor = 0.64;    // one that costs is nearer to false, by up to this much
constexpr double kSoftTightness = 0.5;  // a soft clause of mean weight, against a hard one
constexpr double kLeastScore = 0.02;    // one side without clauses must not hide the other
constexpr double kUnitScore = 0.25;     // a soft literal of mean weight: about a binary clause

// Aiming below the top.
constexpr int kInverseAimShare = 8;         // of the time: a better bound ends no proof sooner
constexpr Ticks kAimHeadStart = 5'000'000;  // counted as spent, so that short runs never aim
constexpr int kStridesPerGap = 3;           // a target near the top is as hard as the whole proof
constexpr int kStridesPerBound = 2;         // nor may a poor top put it far above the bound

}  // namespace maxdpll::params::maxcdcl

namespace maxdpll::maxcdcl {
using namespace params::maxcdcl;
}  // namespace maxdpll::maxcdcl
