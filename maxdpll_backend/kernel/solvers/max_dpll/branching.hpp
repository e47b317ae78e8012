// SelectLiteral, which the paper leaves open: a two-sided Jeroslow-Wang score that favours binary
// clauses, since those become the unit clauses that chains start from.
#pragma once

#include "params/max_dpll.hpp"
#include "solvers/max_dpll/node.hpp"

namespace maxdpll::max_dpll {

template <class W>
double pull_of(const Node<W>& node, Lit literal) {
  const W gap = node.top - node.lower();
  const auto counted = [&](W weight) { return static_cast<double>(std::min(weight, gap)); };
  double binary = 0, longer = 0;
  for (const auto [other, clause] : node.binaries.with(literal))
    if (node.is_free(other)) binary += counted(node.binary(clause));
  for (int clause : node.long_with(literal))
    if (const auto& found = node.long_clause(clause); found.free_literals > 0)
      longer += counted(found.weight) / (found.free_literals * found.free_literals);
  node.meter.spend(3 * (node.binaries.with(literal).size() + node.long_with(literal).size()));
  return counted(node.unit(literal)) + binary + kLongClauseFactor * longer;
}

template <class W>
Lit select_literal(const Node<W>& node) {
  const Span<Var> free = node.free_variables();
  const double gap = static_cast<double>(node.top - node.lower());
  Lit best = kNoLit;
  double best_score = -1;
  for (int i = 0; i < std::min(count_of(free), kMostCandidates); ++i) {
    const Lit positive = literal_of(free[i], true);
    const double to_true = pull_of(node, positive), to_false = pull_of(node, negated(positive));
    const double score = to_true * to_false + gap * (to_true + to_false);
    if (score > best_score) {
      best_score = score;
      best = to_true > to_false ? positive : negated(positive);
    }
  }
  return best;
}

}  // namespace maxdpll::max_dpll
