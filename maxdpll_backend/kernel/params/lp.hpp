// The dual simplex method.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::lp {

// Tolerances. They steer the pivots, and no proof rests on them.
constexpr double kNoise = 1e-12;  // smaller results of a solve are rounding errors
// A value so far out of its range may be there by rounding alone.
constexpr double kFeasible = 1e-7;
constexpr double kLeastPivot = 1e-7;  // dividing by less would magnify the errors
// Cancellation can take an updated steepest-edge weight below zero.
constexpr double kLeastNorm = 1e-4;
// Of the scale: a few digits short of what a double holds.
constexpr double kResolutionShare = 1e-12;
// Of the largest cost: the tolerance on reduced costs stays above their errors, and far below them.
constexpr double kFinestTolerance = 1e-14, kCoarsestTolerance = 1e-9;
// A reduced cost that is less wrong is not worth moving the solution.
constexpr int kTolerancesToFlip = 100;
constexpr double kFineEnough = 1e-3;  // costs are whole, so this resolution needs no rescaling
// Of the old scale: costs so much smaller are lost in its errors.
constexpr double kDrownedShare = 1e-5;

// Refinement.
// Each reads the whole matrix, so they are rarer in a large one.
constexpr int kPivotsBetweenRefinements = 200, kRowsPerRefinementDelay = 8;
constexpr double kDecayed = 1e-7;  // a larger correction calls for a new inverse
// A larger one, even after that, shows the basis to be beyond repair.
constexpr double kRuined = 1e-4;

// The inverse.
constexpr int kLargestDense = 1400;  // rows: 16 MB
constexpr int kDenseTenths = 9;      // of that, for a new dense inverse: it needs room to grow
// Well below even, since each change of kind inverts anew.
constexpr double kGainToLeaveDense = 0.5;
constexpr int kFewestUpdates = 40;    // before such a change, so that the fullness is known
constexpr int kUpdatesPerSample = 4;  // counting an update's entries reads all of them
constexpr int kFullnessWindow = 10;   // samples: it changes along with the basis
// Guesses, until there are samples.
constexpr double kFirstFullness = 0.2, kFirstEntriesPerRow = 10;
constexpr double kLeastFullness = 0.05;  // from which passing over zeros is quicker than marking
constexpr int kMostUpdates = 400;        // of sparse factors: each adds memory and rounding errors
// Of its column's largest entry: trades stability for sparseness.
constexpr double kPivotThreshold = 0.1;
constexpr int kSearchedForPivot = 4;  // rows and columns: more hardly make the factors smaller
// Dense arithmetic is many times quicker, and a matrix so full soon fills up anyway.
constexpr double kFullBlockShare = 0.4, kSmallestBlock = 24;
constexpr double kLeastUpdate = 1e-14;    // smaller entries are rounding errors, and only slow it
constexpr double kSmallestPivot = 1e-10;  // with none larger, the matrix counts as singular

constexpr double kLeastPriceShare = 0.01;  // of the mean: a move that is free still has an end
constexpr int kStiffnessSamples = 4;       // those that matter stand out a hundredfold

// The first-order method restarts after this share of all its steps, as PDLP does, and a few more.
constexpr double kRestartShare = 0.36, kFewestStepsToRestart = 8;

// A vector is read whole, without marks, once most of it is likely to be touched.
constexpr int kRowsPerMovedColumn = 4;   // a column that moves touches several rows
constexpr int kColumnsPerReadEntry = 3;  // marking an entry costs more than passing one

}  // namespace maxdpll::params::lp

namespace maxdpll::lp {
using namespace params::lp;
}  // namespace maxdpll::lp
