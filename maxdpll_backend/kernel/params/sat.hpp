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

}  // namespace maxdpll::params::sat
