// What the paper leaves open in Max-DPLL.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::max_dpll {

// Scoring every variable of a huge formula would be quadratic.
constexpr int kMostCandidates = 1000;
// Over its length squared: a ternary clause is a third of a binary one.
constexpr int kLongClauseFactor = 3;
// At one node. Each raises the lower bound, but huge weights leave room for too many small ones.
constexpr int kSpareChains = 1000, kChainsPerClause = 8;

}  // namespace maxdpll::params::max_dpll

namespace maxdpll::max_dpll {
using namespace params::max_dpll;
}  // namespace maxdpll::max_dpll
