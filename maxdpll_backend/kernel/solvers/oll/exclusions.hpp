// Finds sets of soft literals of which at most one can hold. Each would take the core-guided
// search many SAT calls (Ignatiev, Morgado and Marques-Silva, 2019: intrinsic at-most-ones).
#pragma once

#include "formula/clause_list.hpp"

namespace maxdpll::oll {

struct ExclusionInput {
  // `size` is the literals of all the clauses that will be added.
  explicit ExclusionInput(std::size_t size);
  void add_clause(Span<Lit> clause) {
    if (clause.size() <= 2 || keeps_long_clauses) clauses.add(clause);
  }

  const bool keeps_long_clauses;
  int variables = 0;
  ClauseList clauses, groups;
  std::vector<Lit> literals;  // of distinct variables
  std::vector<Wide> weights;  // positive
};

struct Exclusions {
  std::vector<Lit> impossible;
  // Each is sorted by falling weight, and uses up its members' weights except for what the first
  // has more than the second. Later sets are sorted by what is left.
  ClauseList sets;
};

// The work is linear in the input's size: what is not found by then is left to the search.
Exclusions find_exclusions(const ExclusionInput& input, Meter& meter);

}  // namespace maxdpll::oll
