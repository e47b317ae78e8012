// The clause-learning engine, and the SAT search.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::sat {

// Learning.
constexpr int kDeepestMinimisation = 100;  // reasons followed in a row: bounds the stack
// Many literals can share one long reason, and minimisation would read all of it for each.
constexpr int kLongestSharedReason = 500;  // literals

// Reduction. A clause's rank is its glue, plus a little for its length.
constexpr int kLiteralsPerRank = 20;  // under assumptions, long clauses have low glue too
constexpr int kBestRank = 2;          // stays though idle: glue clauses keep coming back into use
constexpr int kGoodRank = 6;          // stays through one idle spell, and is worth vivifying
constexpr int kDroppedQuarters = 3;   // of the idle clauses: few of them are ever used again
constexpr double kRankPerLiteral = 0.1;        // in a store with a limit, where length costs more
constexpr int kMostLearnedLiterals = 1 << 23;  // in a store with a limit: 32 MB

// Memory.
constexpr int kSpareWatches = 64;    // room that a list may always keep: spares reallocations
constexpr int kWatchRoomFactor = 4;  // and room for each watch: growth alone gives it 2
// Variables for the encodings of all rows, at 300 bytes each. The rows after that stay rows.
constexpr std::int64_t kSpareHelpers = 30'000, kHelpersPerTerm = 1;
constexpr int kVariablesPerSlowdown = 100'000;  // about what the cache holds
constexpr int kLargestSlowdown = 3;             // by then, every step misses the cache

// The SAT search.
constexpr double kActivityDecay = 0.95;   // per conflict: MiniSat's
constexpr int kShortestRun = 50;          // conflicts between restarts: most calls end sooner
constexpr int kLargestGlue = 80;          // above it, the phases have starved a long clause
constexpr int kFirstTidying = 1000;       // conflicts: short runs never pay for one
constexpr int kShortestTidyingGap = 500;  // conflicts: time for a new clause to be used
constexpr int kTidyingGapGrowth = 5;      // times the root of the conflicts: long runs keep more
constexpr int kClausesPerTidyingDelay = 200;  // each tidying reads every watch
constexpr int kVivifiesFrom = 10'000;         // conflicts: sooner, it costs more than it saves
constexpr int kInverseVivifyingShare = 10;    // of the search's work: it must stay a side job
constexpr Ticks kLongestVivifying = 20 * kMillisecond;  // at a time: no budget can interrupt it

// Long calls.
constexpr int kFirstFocusedSpell = 2000;      // conflicts: shorter calls only lose by a change
constexpr int kShortestStableRun = 1024;      // so that a long trail has time to grow
constexpr int kMostRewardedPerInvolved = 10;  // long reasons would drown the conflict's own
constexpr int kRephasingGapGrowth = 1000;     // conflicts: each region gets longer than the last
constexpr int kInverseWalkingShare = 20;  // of the search's work: it seldom helps, and then much
constexpr Ticks kWalkPerClause = 150;     // a shorter walk would be mostly setting up
constexpr Ticks kLongestWalk = 40 * kMillisecond;  // no budget can interrupt it
// A flip's chance falls by this factor with each clause that it breaks: probSAT's, by clause
// length.
constexpr double kLeastBreakBase = 2, kBreakBasePerLiteral = 0.78;
constexpr int kMostBreaks = 32;  // more are all but never chosen

// Simplification.
constexpr int kFirstSimplifying = 1000;  // conflicts, and the growth of the gaps: as for tidying
constexpr Ticks kSimplifyingPerClause = 1000;  // about what the first one costs
constexpr int kInverseSimplifyingShare = 2;    // of the call's work, and less each time
// Clauses that an elimination may add, which is one more each time. Sooner, parities grow too long.
constexpr int kLargestGrowth = 16;
constexpr int kMostPasses = 2;  // later ones find little
constexpr int kMostSubsumptionPlaces =
    1000;                                    // of a clause's rarest variable: the work is quadratic
constexpr int kMostEliminationPlaces = 200;  // with more, resolvents are nearly always too many
constexpr int kLongestResolvent = 100;       // literals: longer ones hardly propagate
constexpr int kMostShortClauses = 24;  // among which a definition is sought: the work is cubic

}  // namespace maxdpll::params::sat
