// Finds sets of soft literals of which at most one can hold. Each would take the core-guided
// search many SAT calls (Ignatiev, Morgado and Marques-Silva, 2019: intrinsic at-most-ones).
#pragma once

#include "formula/clause_list.hpp"

namespace maxdpll::oll {

// All literals here are DIMACS numbers.
struct ExclusionInput {
  int variables;
  std::vector<const ClauseList*> clauses;
  const ClauseList& groups;
  std::vector<std::int32_t> literals;  // of distinct variables
  std::vector<Wide> weights;           // positive
};

struct Exclusions {
  std::vector<std::int32_t> impossible;
  // Each is sorted by falling weight, and uses up its members' weights except for what the first
  // has more than the second. Later sets are sorted by what is left.
  ClauseList sets;
};

// The work is linear in the input's size: what is not found by then is left to the search.
Exclusions find_exclusions(const ExclusionInput& input, Meter& meter);

}  // namespace maxdpll::oll
