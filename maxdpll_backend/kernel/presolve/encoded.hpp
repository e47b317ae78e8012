// A glance at a formula, far quicker than presolving it, at whether that is likely to pay.
#pragma once

#include <algorithm>
#include <cstdlib>

#include "base/clause_list.hpp"
#include "base/disjoint_sets.hpp"

namespace maxdpll::presolve {

// Whether most hard literals are in blocks, as those of separately encoded constraints are: sets
// of clauses that weightless variables tie together, none of them most of the formula. The lists
// hold DIMACS numbers.
inline bool is_mostly_blocks(int variables, const ClauseList& hard, const ClauseList& soft) {
  std::vector<std::uint8_t> is_weighted(variables + std::size_t{1});
  for (std::int32_t literal : soft.literals()) is_weighted.at(std::abs(literal)) = 1;
  DisjointSets blocks(variables + 1);
  std::vector<std::size_t> sizes(is_weighted.size());  // at 0, of the clauses in no block
  for (int index = 0; index < hard.size(); ++index) {
    int first = 0;
    for (std::int32_t literal : hard[index]) {
      if (is_weighted.at(std::abs(literal))) continue;
      if (first == 0) first = std::abs(literal);
      blocks.join(first, std::abs(literal));
    }
    sizes[first] += hard[index].size();
  }
  for (int variable = 1; variable <= variables; ++variable)
    if (const int block = blocks.find(variable); block != variable) sizes[block] += sizes[variable];
  return 2 * *std::max_element(sizes.begin(), sizes.end()) < hard.literals().size();
}

}  // namespace maxdpll::presolve
