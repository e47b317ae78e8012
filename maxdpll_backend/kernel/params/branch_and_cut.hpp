// Branch and cut. Its simplex method is in lp.hpp.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::branch_and_cut {

// Tolerances. They steer the search, and no proof rests on them.
constexpr double kWhole = 1e-6;  // a little above the simplex method's tolerance
// That tolerance: fixing a column so near its value needs no new solve.
constexpr double kUnmoved = 1e-7;
// Of a pooled row: one that is nearer might not move the solution.
constexpr double kLeastViolation = 1e-5;
constexpr double kNudges = 0.1;  // in all: ties would stall the simplex method, and costs are whole
constexpr int kTolerancesPerNudge = 100;  // or the nudges would themselves count as ties
constexpr double kRoundingDoubt = 1e-11;  // objectives that differ by a smaller share may be equal

// A node's relaxation.
constexpr int kLongestIdle = 2,
              kLongestIdleInPacking = 3;  // nodes or rounds: a slack row slows every pivot
// For each variable. With fewer, and fewer rows than variables, a slack row costs next to nothing.
constexpr int kLightEntries = 8;
// Dropping fixed columns rebuilds the matrix, so it waits for a share of them and a few more.
constexpr int kInverseDroppableShare = 6, kFewDroppable = 4;
constexpr int kSparePivots = 100, kPivotsPerUnknown = 10;  // in one solve: more mean a cycle
// At the root in all, for each variable and a few more: so many mean a cycle too.
constexpr std::uint64_t kStuckPivotsPerVariable = 1000;
constexpr int kStuckSpareVariables = 10;
constexpr Ticks kNodeTicks = 100 * kMillisecond;  // a node cannot be paused, so it then branches
// Each ends by reading the matrix.
constexpr Ticks kRootSlice = 2 * kMillisecond, kRootSlicePerEntry = 50;

// The early bound.
// The simplex method goes first, and settles most roots in so long.
constexpr Ticks kWaitForEarlyBound = 20 * kMillisecond, kWaitForEarlyBoundPerEntry = 50;
constexpr int kEarlyBoundRatio = 8;            // to the simplex method's time: it ends far sooner
constexpr int kStepsPerEarlyBound = 16;        // checking one in whole numbers costs about two
constexpr int kStepsToFirstReview = 128;       // it swings at first
constexpr double kLeastEarlyProgress = 0.002;  // of its whole gain, as its steps double

// Memory.
// In relaxations that wait for their second branch.
constexpr std::size_t kMostKeptBytes = 32 << 20;
constexpr std::size_t kMostKeptBytesInLns = 8 << 20;  // its dives seldom come back
// Of closed nodes: copies reuse their memory.
constexpr std::size_t kMostSpares = 4, kLargestSpare = 4 << 20;
constexpr int kMostConflictVertices = 20'000;  // 50 MB

// Rounds of cuts at the root.
constexpr int kFreeCutRounds = 2;    // progress cannot be judged sooner
constexpr int kMostCutRounds = 200;  // ends a long tail of small gains
// Of the gap, in recent rounds: each cut slows every node.
constexpr double kLeastCutProgress = 0.01;
// The most that the gap counts for: without a good model it says little.
constexpr int kGapInGains = 4;
// Of the gap: Gomory's cuts are dense, so they must close much.
constexpr double kLeastTableauShare = 0.4;
constexpr double kLeastZeroHalfShare = 0.2;  // they are sparser, and have small numbers
// Times the recent gain: a generous guess at what they may still close.
constexpr int kTableauOutlook = 5;
constexpr double kFewEntries = 1000;  // a smaller matrix costs about as much as one of this size
constexpr double kCutEntriesShare = 0.3;  // of the matrix, in one round: the next solve stays quick
// Of that allowance: finding cuts stays in step with it.
constexpr int kTableauTicksPerEntry = 1000, kParityTicksPerEntry = 5000;

// Single cuts.
constexpr double kLeastCutDepth = 1e-4;  // a shallower one hardly moves the solution
// Rounding a number that is nearly whole is weak and unstable.
constexpr double kLeastFraction = 0.02;
constexpr double kMostParallel = 0.8;  // a cosine: closer cuts do each other's work
// Smaller ones are rounding errors, and only make a cut dense.
constexpr double kLeastTableauEntry = 1e-9;
constexpr int kCutBits = 20;                // for its coefficients, which a float must hold exactly
constexpr int kMostDivisors = 8;            // each is a pass over the row
constexpr int kMostTableauRows = 50;        // each is a solve with the inverse
constexpr int kLargestMultiple = 24;        // of a tableau row: each is a pass over it
constexpr double kBetterMultiple = 0.99;    // ties go to the smaller, whose numbers are too
constexpr double kLeastEscapePrice = 0.01;  // costs are whole, so less is a tie
constexpr int kMostParityRows = 8000;       // 8 MB of bits
constexpr int kMostOddSums = 50;            // that give cuts in a round: the best come first
constexpr double kLeastCliqueValue = 1e-6;  // a vertex at zero adds nothing to a violation
constexpr int kCliqueTries = 20;            // dead ends from one vertex: the search is exponential
constexpr int kDeepestClique = 64;          // a deeper one is cut short, and completed greedily
// A packing has many violated cliques, so it can be choosy.
constexpr double kLeastCliqueViolation = 0.02, kLeastCliqueViolationInPacking = 0.1;

// Cuts from a row's hull.
// In one round, for each entry beyond a few: a small program is proven sooner without them.
constexpr int kHullTicksPerEntry = 2000;
// In place of the least progress above: they have small numbers, and a long tail that pays.
constexpr double kLeastHullProgress = 0.001;
constexpr int kMostHullItems = 40;  // fractional ones: the search for packings is exponential
constexpr Ticks kLongestHullSearch = 3 * kMillisecond;  // for one row
constexpr double kLeastHullViolation = 0.002;  // of the bound: rounding would lose a shallower cut
constexpr int kLargestHullScale = 200;         // larger numbers lengthen the table
constexpr int kLargestHullBound = 5000;        // likewise

// Branching.
constexpr double kLeastFloor = 1e-6;  // so that candidates differ even if none gains anything
constexpr double kFirstGain = 1e-3;   // before any trial: well above that floor, and below any gap
// An exponent: it speaks only of the first pivot.
constexpr double kTrustInStiffness = 0.5;
constexpr float kTellingReach = 3;  // times the median: less says nothing about a gain
// Of a typical gain, added to each, so that a zero does not decide alone.
constexpr double kFloorShare = 0.05;
// Of the work: gains are a rough guide to it.
constexpr double kLeastSideShare = 0.15, kMostSideShare = 0.85;
constexpr int kMostRated = 30;  // candidates: the best come early
struct Rating {
  int reliable;  // observations of each side
  int patience;  // candidates in a row that are no better
};
// A trial costs nearly a node, which only a large tree repays.
constexpr Rating kQuickRating{2, 4}, kThoroughRating{32, 10};
constexpr Ticks kWorkBeforeThoroughRating = 100 * kMillisecond;
constexpr int kPseudoCostMemory = 1000;        // observations: gains change as the search moves on
constexpr double kLeastBranchDistance = 1e-4;  // a gain over less would be mostly rounding error
constexpr double kTrialShare = 0.3;  // of the time in `examine`: better branches repay no more
// Ticks for each pivot and byte: the first nodes matter most, and may borrow.
constexpr int kTrialAdvance = 5;
constexpr int kSpareTrialPivots = 10;       // beyond a node's mean, so that most trials finish
constexpr double kFirstPivotsPerNode = 10;  // a guess, until there are samples
constexpr int kPivotsWindow = 32;           // nodes: deeper ones need fewer

// Finding models.
constexpr double kRoundingShare = 0.05;      // of the time in `examine`: it proves nothing
constexpr int kRoundingFactorInPacking = 4;  // where it seldom fails
constexpr int kInverseLnsShare = 10;         // of the tree's time: it proves nothing either
// A packing has its own local search, which is better.
constexpr int kInverseLnsShareInPacking = 100;
constexpr int kInverseLnsReward = 3;  // of the tree's time, after a find: one often follows another
constexpr int kFewestLnsNodes = 50, kLnsNodesPerSearch = 2;  // the easy finds come first
constexpr Ticks kLongestLnsSearch = 100 * kMillisecond;      // it cannot be paused
constexpr int kFewestFree = 10;          // variables: fewer leave nothing to search
constexpr double kFirstFreeShare = 0.2;  // of the root's columns: a guess, which then adapts
// Inverses, so half the searches are exhausted.
constexpr double kFreeGrowth = 1.25, kFreeShrinking = 0.8;
// They add up to 1, so no kind of search starves.
constexpr double kMeritDecay = 0.9, kMeritRefill = 0.1;
// Between relaxation and model: such a variable is freed first.
constexpr double kLeastDisagreement = 1e-3;
// So that chance also orders those that cost nothing to change.
constexpr double kLeastRankedPrice = 1e-6;
// Added to a random factor, so that a high price still tells.
constexpr double kLeastPriceNoise = 0.3;

}  // namespace maxdpll::params::branch_and_cut

namespace maxdpll::branch_and_cut {
using namespace params::branch_and_cut;
}  // namespace maxdpll::branch_and_cut
