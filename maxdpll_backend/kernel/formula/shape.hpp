// The counts from which the scheduler makes its first guess.
#pragma once

#include "formula/formula.hpp"

namespace maxdpll {

// In the hard clauses that cannot be satisfied for free.
template <class W>
std::uint64_t covering_literals(const Formula<W>& formula) {
  std::vector<std::uint8_t> is_costly(2 * formula.variables);
  for (int index = 0; index < formula.clauses.size(); ++index)
    if (formula.clauses[index].size() == 1) is_costly[negated(formula.clauses[index][0])] = 1;
  std::uint64_t count = 0;
  for (int index = 0; index < formula.clauses.size(); ++index) {
    const Span<Lit> clause = formula.clauses[index];
    if (formula.is_hard(index) &&
        std::all_of(clause.begin(), clause.end(), [&](Lit literal) { return is_costly[literal]; }))
      count += clause.size();
  }
  return count;
}

template <class W>
Stats shape_of(const Formula<W>& formula) {
  // An encoding has about this many for each term of a row, or turns to binary digits.
  constexpr int kMostStates = 300;
  W lightest = kHard<W>, heaviest = 0;
  for (W weight : formula.weights) {
    lightest = std::min(lightest, weight);
    if (weight != kHard<W>) heaviest = std::max(heaviest, weight);
  }
  std::uint64_t counts[2][4] = {};
  for (int index = 0; index < formula.clauses.size(); ++index)
    ++counts[formula.is_hard(index)][std::min(count_of(formula.clauses[index]), 4) - 1];
  Stats shape{{"variables", formula.variables},
              {"literals", formula.clauses.literals().size()},
              {"group_literals", formula.groups.literals().size()},
              {"groups", formula.groups.size()},
              {"row_literals", formula.size() - formula.clauses.literals().size() -
                                   formula.groups.literals().size()},
              {"covering_literals", covering_literals(formula)},
              {"counts", 0},
              {"weighted_rows", 0},
              {"row_states", 0},
              {"is_weighted", lightest < heaviest},
              {"weight_bits", 8 * sizeof(W)}};
  for (const Row& row : formula.rows) {
    const bool is_count = row.terms[0].coefficient == 1;
    ++shape[is_count ? "counts" : "weighted_rows"];
    shape["row_states"] +=
        row.terms.size() *
        std::min<Wide>(std::min(row.bound, row.total() - row.bound), kMostStates);
  }
  const char* const lengths[] = {"unit", "binary", "ternary", "long"};
  for (int hard = 0; hard < 2; ++hard)
    for (int length = 0; length < 4; ++length)
      shape[std::string(hard ? "hard_" : "soft_") + lengths[length]] = counts[hard][length];
  return shape;
}

}  // namespace maxdpll
