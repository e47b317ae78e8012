// A glance at a formula, far quicker than presolving it, at whether that is likely to pay.
#pragma once

#include <algorithm>
#include <cstdlib>

#include "formula/clause_list.hpp"
#include "params/presolve.hpp"
#include "util/disjoint_sets.hpp"

namespace maxdpll::presolve {

// The literals of the largest set of hard clauses that helpers tie together, or that have none.
inline std::size_t largest_block(const ClauseList& hard,
                                 const std::vector<std::uint8_t>& is_helper) {
  DisjointSets blocks(count_of(is_helper));
  std::vector<std::size_t> sizes(is_helper.size());
  for (int index = 0; index < hard.size(); ++index) {
    int first = 0;  // no variable has this number, so it gathers the clauses without a helper
    for (std::int32_t literal : hard[index]) {
      if (!is_helper[std::abs(literal)]) continue;
      if (first == 0) first = std::abs(literal);
      blocks.join(first, std::abs(literal));
    }
    sizes[first] += hard[index].size();
  }
  for (int variable = 1; variable < count_of(sizes); ++variable)
    if (const int block = blocks.find(variable); block != variable) sizes[block] += sizes[variable];
  return *std::max_element(sizes.begin(), sizes.end());
}

// Whether the hard clauses are mostly relaxed soft ones, or fall into many blocks, as those of
// encodings and gates do. The helpers of an encoding have no weight, and those of a gate are in far
// fewer clauses than its inputs. The lists hold DIMACS numbers.
inline bool is_mostly_blocks(int variables, const ClauseList& hard, const ClauseList& soft) {
  const std::size_t literals = hard.literals().size();
  std::vector<std::size_t> occurrences(variables + std::size_t{1});
  for (std::int32_t literal : hard.literals()) ++occurrences.at(std::abs(literal));
  std::vector<std::uint8_t> is_helper(occurrences.size(), 1);
  for (std::int32_t literal : soft.literals()) is_helper.at(std::abs(literal)) = 0;
  // A weight that only relaxes a literal belongs to that literal.
  std::vector<std::uint8_t> is_relaxer(is_helper.size());
  for (int variable = 1; variable <= variables; ++variable)
    is_relaxer[variable] = !is_helper[variable] && occurrences[variable] <= 2;
  const auto only_relaxes = [&](std::int32_t x) {
    return is_relaxer[std::abs(x)] && occurrences[std::abs(x)] == 1;
  };
  int relaxed = 0;
  for (int index = 0; index < hard.size(); ++index) {
    relaxed += std::any_of(hard[index].begin(), hard[index].end(), only_relaxes);
    if (hard[index].size() != 2) continue;
    const int a = std::abs(hard[index][0]), b = std::abs(hard[index][1]);
    if (is_relaxer[a] || is_relaxer[b]) is_helper[a] = is_helper[b] = 0;
  }
  if (4 * std::int64_t{relaxed} > kRelaxedQuarters * std::int64_t{hard.size()} ||
      kInverseEncodingShare * largest_block(hard, is_helper) < literals)
    return true;
  for (int variable = 1; variable <= variables; ++variable)
    is_helper[variable] = occurrences[variable] * variables <= kHelperOccurrences * literals;
  return kInverseGateShare * largest_block(hard, is_helper) < literals;
}

}  // namespace maxdpll::presolve
