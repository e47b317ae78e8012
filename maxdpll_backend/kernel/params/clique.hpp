// The methods for packings.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::clique {

// Colouring.
// 8 MB as bits; a power of two, for `order_by_degeneracy`.
constexpr int kMostColouredVertices = 8192;
// Later vertices are harder to pay for, so the rest are not tried.
constexpr int kMostPayingFailures = 7;
// For one node's propagations: it cannot be paused.
constexpr Ticks kLongestPaying = 10 * kMillisecond;
// Renumbering is quadratic, so it needs a large subtree and a graph that has shrunk. The order ages
// slowly in a graph of equal weights that is not thin.
constexpr int kBranchesToReorder = 9, kBranchesToReorderUniform = 20, kQuartersLeftToReorder = 3;
// Unit propagation does not pay above them.
constexpr double kDenseIfUniform = 0.6, kDenseIfWeighted = 0.25;
// Below it, degrees soon differ from those that made the order.
constexpr double kThinDensity = 0.15;
constexpr int kSparseDegree = 8;  // up to it, looking for simplicial vertices pays
// Vertices: a careful partition counts the neighbours of each often.
constexpr int kMostPartitioned = 4096;
// Of greedy's cliques: so few show a graph that is made of cliques.
constexpr int kPartitionQuarters = 3;

// Reductions.
constexpr int kLargestReducedDegree = 32;  // the rules are quadratic in it, and seldom apply above
// Neighbours: in a longer list, looking a few up is quicker.
constexpr std::size_t kLongestScanned = 128;
constexpr Ticks kLongestFlow = 1000 * kMillisecond;  // it cannot be paused, so it is then given up

// Annealing.
// 32 MB; above it, groups are walked at each move.
constexpr std::int64_t kMostStoredNeighbours = 8'000'000;
constexpr int kNoiseSize = 1024;     // thresholds, which stay in the first-level cache
constexpr int kMovesPerBlock = 256;  // they share one random number
constexpr int kTournament = 8;       // samples for a kick's next move: nearly greedy, and it varies
// Shares of a chosen vertex's mean weight. A kick repairs its own loss, so it needs less heat.
constexpr double kMovingHot = 0.35, kMovingCold = 0.12, kKickingHot = 0.22, kKickingCold = 0.04;
constexpr int kStages = 16;  // temperatures in a cooling: neighbouring ones then differ little
constexpr Ticks kLeastStage = 1000, kStagePerVertex = 60;  // at first: a good set should come early
constexpr int kInverseStageGrowth = 4;  // for each cooling, since the right length is unknown
// One goes to the other kind of move, which may yet take the lead.
constexpr int kCoolingsPerTrial = 3;
// An offer reads the whole formula.
constexpr Ticks kLeastOfferGap = kMillisecond, kInverseOfferShare = 10;

// Planted sets.
constexpr int kMostPlantedVertices = 8192;  // 8 MB as bits, of which each step reads a row
constexpr int kStepsAtOnce = 500;           // between two chances to stop
constexpr Ticks kRoundPerVertex = 500;      // at first: an easy set is found at once
constexpr int kInverseRoundGrowth = 4;      // of the work so far, since the right length is unknown
// Of the partition's bound: with more missing, no transversal is likely.
constexpr int kNearFifths = 2;
// For each idle round, so that a transversal gets ever more of the time.
constexpr int kWalkDecline = 2;
// Of the vertices: with more, penalties no longer tell them apart.
constexpr int kPenalisedQuarters = 3;
// Of so many reshuffles, some are random, some put large cliques first, and the rest reverse the
// order. No one order keeps gaining.
constexpr int kReshuffles = 8, kRandomReshuffles = 2, kSortedReshuffles = 4;
// Bits for a count of clashes. One that overflows misguides a step, and does no other harm.
constexpr int kFewPlanes = 5, kManyPlanes = 10, kUsualCountForFewPlanes = 12;

}  // namespace maxdpll::params::clique

namespace maxdpll::clique {
using namespace params::clique;
}  // namespace maxdpll::clique
