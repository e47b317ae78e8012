// Formulas, and what is done with any of them.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::formula {

// Up to this size, a group does as well as clauses for its pairs.
constexpr int kLargestPairwise = 8;

// A formula is mostly a packing if a walk on its graph loses little by the rest.
// Side constraints are checked, and steer no move.
constexpr int kVariablesPerSide = 2, kEdgesPerSide = 8;
// Of the unit clauses reward a vertex: the graph must hold the objective.
constexpr int kRewardedFifths = 4;
constexpr int kVariablesPerRewarded = 2;  // and it must hold most of the variables

}  // namespace maxdpll::params::formula
