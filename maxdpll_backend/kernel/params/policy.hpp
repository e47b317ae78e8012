// The portfolio's policy: how formulas are told apart, and what time each method asks for.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params {

// How a formula's kind is told, and what a turn on it costs.
namespace features {
constexpr double kFewVariables = 24;    // up to here the bounds for soft clauses are quickest
constexpr double kFewVertices = 64;     // one machine word: colouring alone settles these at once
constexpr double kFewestPairwise = 30;  // a relaxation's set-up outlasts a smaller search
constexpr double kMostlyHardRatio = 0.25;  // hard clauses per soft one from which propagation leads
constexpr double kLongerBesidePairs = 0.05;  // so few longer clauses are side constraints
constexpr int kMostSideRows = 8;      // so few rows beside many soft clauses are side constraints
constexpr double kLinearShare = 0.1;  // of the literals, from which counts make the relaxation pay
constexpr double kCoveringShare = 0.9;       // of the literals, which leaves room for a few others
constexpr double kLargestSparseDegree = 32;  // graph reductions seldom apply above it
constexpr double kFirstTry = kMillisecond / 4;  // a bound alone settles most tiny formulas in this
constexpr double kShortTurn = 100'000;          // choosing a turn is then a small part of it
constexpr double kShortTurnPerLiteral = 300;    // about what setting up and one bound cost
constexpr double kPackingTurnPerLiteral = 10;   // a packing's pairs are read as bits
constexpr double kLongTurn = 2 * kMillisecond;  // enough for a SAT solver's first cores
constexpr double kLongTurnPerLiteral = 400;     // about what loading and a first model cost
// Cores settle most mostly hard formulas in so long, before other methods have paid to load them.
constexpr double kHardWait = 5 * kMillisecond, kHardWaitPerLiteral = 750;
}  // namespace features

namespace portfolio {
constexpr double kUnderdog = 1.0 / 32;        // a wrong guess delays a proof, and does not lose it
constexpr double kLongShot = 1.0 / 8;         // smaller shares shrink while a proof is in sight
constexpr double kLongShotShrinking = 0.25;   // so that together they cost a twentieth
constexpr double kShareWithoutDeposit = 0.5;  // a smaller share waits until it has earned a turn
constexpr double kTurnGrowth = 0.25;  // of a method's work so far: few turns, little overshoot
// Times a delay, in the work of all: beside large shares, a wait would last far longer.
constexpr double kLongestWait = 3;
constexpr Ticks kLongestTurn = 200 * kMillisecond;  // so that a change of favourite soon tells
constexpr Ticks kLongestFindingTurn = 50 * kMillisecond;  // the bandit learns from each turn
constexpr double kNestingTurn = 20 * kMillisecond;  // each ends by reading all the smaller formulas
constexpr Ticks kTicksPerChoice = 1000;             // what collecting the bids costs
constexpr Ticks kLeastEvidence = 2 * kMillisecond;  // a forecast from less work is noise
constexpr double kOutlookIfOverdue = 8;  // times its work, for one that has outlasted its forecast
constexpr double kOnCourse = 6;          // times the work done, within which a proof is in sight
constexpr double kOutclassedOutlook = 16;  // forecasts are rough, so only this factor counts
constexpr double kShareIfOutclassed =
    0.25;                                 // of the largest share: the forecast may still be wrong
constexpr double kHopelessOutlook = 100;  // times the work done: the first guess is then in doubt
constexpr Ticks kPatience = 1000 * kMillisecond;  // before which early forecasts are all hopeless
constexpr double kOutclassedGap = 1.5;            // a tree grows exponentially with its first gap
constexpr double kTightGap = 0.09;  // in a packing, a relaxation that leaves less open is the best
constexpr int kLeadFactor = 2;      // by which a bound is far ahead of the others
constexpr double kStallFactor = 4;  // times the work to its last find, after which few come
constexpr double kNearProof = 0.1;  // of the cost: with less open, better models are rare
// From so many falsified clauses, and so many for each variable, cores are too many and too large.
constexpr double kFewestOfMany = 3, kManyPerVariable = 0.04;
constexpr double kSparsePairs = 0.7;    // times variables^1.5: below it, short cycles are few
constexpr double kFewTellingPairs = 6;  // for each variable: no more than a cubic grid has
constexpr double kMuchReduced = 0.25;   // of the variables: a few heavy edges decide such a graph
constexpr double kFixedShareToRestart =
    0.25;  // of the variables: all methods then shrink, and cuts tighten
constexpr int kPresolvesBeforeRestart = 2;  // in work, so that restarts cost a third at most
constexpr Ticks kWorkBeforeRestart = 10 * kMillisecond;  // small programs are proven sooner
constexpr Ticks kSoloTicks = kMillisecond;     // starting threads costs more than a smaller search
constexpr Ticks kWarmUp = 20 * kMillisecond;   // a task's round trip costs about so much
constexpr int kMillisecondsBetweenPolls = 10;  // taking the GIL can cost half of that
constexpr int kWorkPerOffer = 10;    // times an offer's own, so that offers cost a tenth at most
constexpr int kPooledModels = 8;     // each offer is compared with all of them
constexpr double kNearShare = 0.01;  // of the variables: closer models lead to the same places
constexpr int kLongestSharedClause = 2;  // longer ones seldom propagate in another search
constexpr int kLongestSharedCore = 16;   // a longer one hardly moves a relaxation
constexpr int kMostFacts = 100'000;      // bounds their memory; fixed literals are exempt
}  // namespace portfolio

// The time for better models. A ratio is the finders' work over the provers'.
namespace finders {
// The ratio grows by 1 with so much proving, so that quick proofs pay next to nothing.
constexpr double kRampTicks = 500 * kMillisecond;
constexpr double kLargestRatio = 4;       // the bound should rise too
constexpr double kLeastRatio = 1.0 / 16;  // a better model would still shorten the proof
// With less of the cost open, models have less to gain, and a proof may be near.
constexpr double kGapPerRatio = 0.04, kRatioIfNear = 0.5;
constexpr double kTurnsInFairTry = 8;  // two for each finder
constexpr double kStallFactor = 3;     // times their work to the last find, after which few come
constexpr double kInSight = 2;         // times the provers' work: such a forecast is seldom wrong
// A proof is given up once this share of the limit is gone, if every forecast is this many times
// what is left. Forecasts begin far too high.
constexpr double kGoneBeforeGivingUp = 0.05, kDoubt = 10;
// The ratio at the limit's end, to which it then rises. A proof that takes a third of the limit
// survives a wrong forecast, if the finders have stalled.
constexpr double kLastRatioIfStalled = 2, kLastRatio = 16;
constexpr double kLastRatioIfBeaten = 0.5;  // the provers are then the better finders too
// A relaxation whose first solve has lately closed so much of the gap will soon guide to models
// too.
constexpr double kClosingShare = 0.05, kRatioWhileClosing = 0.5;
// Few proofs fit into so few turns, so the finders go first while each turn finds a better model.
constexpr double kFewTurnsLeft = 8;
constexpr double kUrgentShare = 0.5;   // of what is left, for a proof that takes a turn or two
constexpr double kMemory = 0.7;        // of the bandit, for each turn: a solve has only dozens
constexpr double kLeastWeight = 0.25;  // a walk may trail the best model long before it passes it
// Local search wins most often, and neighbourhoods are weak where all is soft and dense.
constexpr double kStrongAppeal = 2, kWeakAppeal = 0.25;
}  // namespace finders

namespace components {
constexpr Ticks kFirstSlice = 4 * kMillisecond;         // settles most small parts at once
constexpr Ticks kLongestSlice = 100 * kMillisecond;     // so that a hard part holds up no other
constexpr Ticks kSetupTicks = 5000;                     // what an empty job costs
constexpr std::size_t kLargestPresolvedAgain = 50'000;  // literals; see `new_job`
}  // namespace components

namespace reductions {
constexpr int kMostRounds = 8;              // each needs a matching, and later ones find little
constexpr double kLeastReducedShare = 0.1;  // less does not repay starting every method anew
}  // namespace reductions

namespace oll {
constexpr double kVariablesPerShare = 200;  // the larger a formula, the likelier that cores win
constexpr double kVerticesPerShare = 1000;  // in a packing, colouring wins up to a larger size
constexpr double kLargestShare = 3;         // so that a wrong guess costs a few times, and no more
constexpr double kDensePacking = 5;         // pairs for each vertex
constexpr double kShareIfLed = 1.0 / 8;     // its bound may yet pass a relaxation's
constexpr double kShareIfCovering =
    1.0 / 2;                                // a relaxation finds in one solve what takes many cores
constexpr double kShareIfLinear = 1.0 / 4;  // resolution is weak on rows
}  // namespace oll

namespace bucket_elimination {
constexpr Ticks kAffordableFactor = 2;  // times the work so far: taking over at most triples it
constexpr double kModestBytes = 100e6;  // nobody asked for it, so its memory must not surprise
constexpr Ticks kTicksPerLiteral = 50;  // the least that reading a literal costs it
constexpr double kGrowthBetweenPlans = 1.3;    // of the work: a few dozen looks in a long solve
constexpr double kTicksToEncodeTerm = 20'000;  // rows must first become clauses
}  // namespace bucket_elimination

namespace local_search {
constexpr double kTurnsInFairTry = 15;    // it has found its best on most small formulas by then
constexpr double kTurnsIfMostlyHard = 2;  // enough for a first model, where one is easy
constexpr double kShareIfMostlyHard = 1.0 / 8;  // it often cannot cross the hard clauses
constexpr double kShareBesideProof = 1.0 / 16;  // the best model is likely to be known already
constexpr double kVariablesPerShare = 600;      // the larger a formula, the longer it improves
constexpr double kLargestShareIfStalled = 0.5;  // the bound should rise too
}  // namespace local_search

namespace clique {
constexpr double kAnnealingPerPair = 20;  // ticks for each pair of vertices, in a fair try
constexpr double kVerticesPerAnnealingShare = 1000;  // the larger a graph, the less hope of a proof
constexpr double kLeastAnnealing = 0.5, kMostAnnealing = 2;  // while it still finds better sets
constexpr double kStalledAnnealing = 1.0 / 12;  // a better set would still shorten the proof
constexpr double kLargestFavouredSparse =
    800;                                      // vertices; colouring is weak on large sparse graphs
constexpr double kLeastColouring = 1.0 / 16;  // its first bound is still of use there
constexpr double kFewMissing = 2;  // vertices between the best set and a partition's bound
constexpr double kOutlookPerPlantedShare = 10;                 // times the tree's work so far
constexpr double kLeastIfFewMissing = 0.5, kMostPlanted = 16;  // such a set is likely to exist
constexpr double kPlantedAppeal = 16;  // there, it then gets most of the time for models
constexpr double kNearGap = 1.0 / 8;   // a partition this close hints at a planted set
constexpr double kPlantedIfNear = 1.0 / 4, kPlantedIfFar = 1.0 / 12;  // a hidden set may be there
// It builds a matrix, which a small graph's whole proof would not repay.
constexpr double kPlantedWait = 2 * kMillisecond, kPlantedWaitPerLiteral = 20;
}  // namespace clique

namespace branch_and_cut {
constexpr double kPromisingGap = 0.6;       // of colouring; above it, the relaxation is weak too
constexpr double kShareForFirstSolve = 16;  // it is worth nothing until that is done
constexpr double kLongestFirstSolve = 2000 * kMillisecond;  // after which it loses that favour
constexpr double kShareOfFirstSolve = 2.0 / 3;              // that the others get first
constexpr double kShareIfEven = 0.5;            // its bound is good, and not clearly the best
constexpr double kShareIfLoose = 1.0 / 16;      // its nodes cost a hundred of colouring's
constexpr double kShareWhileSolving = 1.0 / 8;  // nothing suggests that it will lead
constexpr double kTurnsToWait = 8;              // on a formula where it seldom leads
// What a first solve costs: the cube of its tight rows, which are fewer in a dense graph.
constexpr double kDegreePerTightRow = 8, kTicksPerCubedRow = 0.25;
constexpr double kCliqueSearchFactor = 10;  // without groups, its rows must first be found
// Ticks for each literal. Weighted packings are auctions, where it usually wins.
constexpr double kWaitIfWeighted = 40, kWaitIfUnweighted = 10'000, kWaitIfUnpromising = 20'000;
}  // namespace branch_and_cut

namespace odd_cycle {
constexpr double kWaitIfDense = 20 * kMillisecond;  // most small dense graphs are proven by then
constexpr double kSmallDense = 40;  // variables; the wait shrinks from here, as proofs grow long
}  // namespace odd_cycle

namespace sdp {
constexpr double kPairsForAPart = 3;  // for each variable; with fewer, its bound is near nothing
constexpr double kShareIfOutclassed = 1.0 / 8;  // its bound rises faster with depth
constexpr double kFirstNodePerPair = 1000;      // ticks for each pair of variables
}  // namespace sdp

namespace inconsistent_subsets {
constexpr double kClausesForAPart = 3;  // for each variable; with fewer, subsets are rare
constexpr double kTreeEvidence = 300 * kMillisecond;  // early forecasts are far too high
constexpr double kEndlessOutlook = 1000;              // times the work done
constexpr double kShareIfEndless = 4;  // the tree keeps a fifth, in case the forecast is wrong
constexpr double kShareOfDensePairs = 0.25;  // in a proof; a good forecast raises it
}  // namespace inconsistent_subsets

namespace max_dpll {
constexpr double kSparse = 3;  // pairs for each variable, below which chains and cycles do well
constexpr double kDense = 12;  // above it, one node's cycle resolution can take seconds
constexpr double kShareIfSparse = 0.5;     // a relaxation is still likelier to win
constexpr double kShareAsFallback = 0.25;  // where no stronger bound fits
}  // namespace max_dpll

namespace cutting_planes {
constexpr double kShare = 0.5;         // it seldom wins, but where it does, nothing else comes near
constexpr double kShareIfAllOpen = 2;  // rows that give no other method a bound are its ground
constexpr double kShareWhileFinding = 4;  // a better model shows that its search suits the formula
// Most small programs are settled by then.
constexpr double kWait = 60 * kMillisecond, kTurnsToWait = 2;
}  // namespace cutting_planes

namespace maxcdcl {
constexpr double kShareIfCovering = 0.25;   // its bound is a weaker form of the relaxation's
constexpr double kShareWhileFinding = 6;    // no proof is near, and its search is what pays
constexpr double kShareWithoutModel = 0.5;  // beside a leading relaxation, it finds the first one
constexpr double kShareAsFallback = 0.25;   // where no stronger bound fits
}  // namespace maxcdcl

}  // namespace maxdpll::params
