// Solution-improving SAT search.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::sat_walk {

// How a move treats the wishes that are met.
struct Style {
  double assumed_from;     // times the weight of the new wish: heavier ones must stay met
  std::int64_t clinging;   // conflicts, during which the others are the first decisions
  std::int64_t conflicts;  // after which it gives up
  bool is_bounded;         // a row keeps the cost from rising
};
constexpr Style kStyles[] = {
    {1, 0, 300, false},     // where most wishes can be met, as in timetables
    {1.5, 10, 300, false},  // it may trade a wish for its equal, and so crosses plateaus
    {4, 10, 100, true},     // where several light wishes must pay for a heavy one
};
// Clauses that are learned from that row can be as long as it is, and would fill the memory.
constexpr int kMostBoundedWishes = 1000;
constexpr double kMemory = 0.9;        // of the bandit, for each move: styles take turns in a solve
constexpr double kLeastWeight = 0.15;  // a style that has long failed may be the next to succeed
constexpr Ticks kSlice = 100'000;      // between two chances to stop
constexpr std::int64_t kConflictsToAdopt = 1000;  // only the helpers of encodings are left open

}  // namespace maxdpll::params::sat_walk
