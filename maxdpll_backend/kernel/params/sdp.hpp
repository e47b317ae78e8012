// The semidefinite bound.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::sdp {

// The descent. Tuned together, on random max-cut, QUBO and Max-2-SAT. More momentum or a longer
// dual step makes points and multipliers swing instead of settle, and a penalty this large needs
// the full rank.
constexpr int kRank = 32;  // a multiple of the widest vector's lanes
constexpr double kPenaltyPerRowNorm = 0.043;
constexpr float kPentagonPenalty = 2.9F, kDualStep = 0.39F, kDampingPerInequality = 0.11F;
constexpr float kMomentum = 0.24F, kMeanRate = 0.021F, kOverRelaxation = 0.4F;
constexpr double kLeastStepScale = 0.05;  // multipliers must move even where nothing is coupled

// Inequalities.
// Of the penalty: one that has lately pushed less only costs time.
constexpr float kIdleMean = 0.39F;
constexpr float kLeastViolation = 0.02F;         // the points are not settled enough to tell less
constexpr float kLeastPentagonViolation = 0.2F;  // a pentagon has ten pairs to a triangle's three
// Pentagons cost more, so they wait until few triangles are deeply violated.
constexpr float kDeepViolation = 0.1F;
constexpr int kFewDeepPerPoint = 4;
// In one round: the points move, and many more would be idle by the next.
constexpr int kNewTrianglesPerPoint = 9;
constexpr double kTriesPerPoint = 1.2, kNewPentagonsPerPoint = 0.9;
constexpr int kMostPerPoint = 100;  // of each kind: every step reads them all
constexpr int kMovesPerCorner = 3;  // ends the search for a pentagon that will not settle

// Rows.
constexpr int kMostSlackPoints = 32, kMostRows = 200;  // each makes every node dearer
// Of the couplings' norm: more bounds better, but slows the descent.
constexpr double kStiffness = 0.1;

// A node.
// Free variables: with so few, the paper's rules alone are faster.
constexpr int kLargestSmall = 24;
constexpr int kLargestSmallWithRows = 10;  // they do not see rows, though
// Only near the root does a node's bound matter to the whole search's.
constexpr int kDeepestBounded = 4;
// By which the heaviest weight may fall before floats need a new scale.
constexpr int kWidestRange = 16;
// Hard clauses count for a few soft ones, or they would drown out the rest.
constexpr int kHardInSoft = 4;
constexpr int kStepsPerRound = 17;  // enough for the points to follow the new inequalities
constexpr int kFewestRounds = 5, kFewestRoundsFromCold = 10;  // earlier gains foretell little
constexpr int kMostRounds = 100;  // a child goes on from where its parent stopped
// A certificate needs settled points, and is dear.
constexpr int kPolishSteps = 16, kPolishTries = 3;
// Of what the last took off: a smaller lead would go too.
constexpr double kDoubtBeforePolishing = 0.65;
constexpr double kGainRate = 0.6;  // in the mean of the rounds' gains, which swing
// A node's outlook counts on this many more rounds like the last, and discounts so many times what
// polishing last took off the estimate.
constexpr int kPatience = 6, kDistrust = 4;
constexpr double kResolution = 4e-6;  // of the weights: floats cannot show a smaller margin
// Below the estimate, as a share of the weights: each failed certificate costs a factorisation.
constexpr double kFirstMargin = 1e-4;
constexpr int kMarginGrowth = 4;

// Branching.
constexpr double kOpennessCeiling = 1.01;  // just above 1, so that decided variables still differ
// A variable that leans either way makes one child nearly its parent.
constexpr int kOpennessPower = 6;
// Couplings count only where some far outweigh the rest, which the bound cannot see past.
constexpr double kCouplingPower = 0.15;
constexpr int kCouplingSlope = 30;

}  // namespace maxdpll::params::sdp

namespace maxdpll::sdp {
using namespace params::sdp;
}  // namespace maxdpll::sdp
