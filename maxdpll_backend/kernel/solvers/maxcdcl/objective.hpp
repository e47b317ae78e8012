// Restates a formula as hard clauses and weighted literals.
#pragma once

#include <algorithm>

#include "formula/formula.hpp"

namespace maxdpll::maxcdcl {

// A variable has at most one soft literal, whose weight is paid when it is false.
template <class W>
struct Objective {
  W constant = 0;
  std::vector<W> costs;            // of making each literal true
  std::vector<Lit> soft_literals;  // the heaviest first

  int variables() const { return count_of(costs) / 2; }
  // The last one, which is in no clause.
  Var spare_variable() const { return variables() - 1; }
  W weight(Lit soft) const { return costs[negated(soft)]; }
};

// Each longer soft clause gets a new variable, in order, that is true just when the clause is.
template <class W>
Objective<W> objective_of(const Formula<W>& formula, Meter& meter) {
  Objective<W> objective;
  std::vector<W>& costs = objective.costs;
  objective.constant = formula.constant;
  costs.resize(2 * static_cast<std::size_t>(formula.variables));
  for (int clause = 0; clause < formula.clauses.size(); ++clause) {
    meter.spend(4);
    if (formula.is_hard(clause)) continue;
    if (formula.clauses[clause].size() == 1) {
      costs[negated(formula.clauses[clause][0])] = formula.weights[clause];
    } else {
      costs.insert(costs.end(), {0, formula.weights[clause]});
    }
  }
  costs.insert(costs.end(), {0, 0});
  if (costs.size() >= ClauseList::kMaxItems)
    throw std::length_error("clause learning takes fewer than 2^30 variables and soft clauses");
  for (Lit literal = 0; literal < count_of(costs); literal += 2) {
    const W unavoidable = std::min(costs[literal], costs[literal + 1]);
    objective.constant += unavoidable;
    for (Lit side : {literal, literal + 1})
      if ((costs[side] -= unavoidable) > 0) objective.soft_literals.push_back(negated(side));
    meter.spend(6);
  }
  const auto heavier = [&](Lit a, Lit b) {
    meter.spend(4);
    return objective.weight(a) > objective.weight(b);
  };
  if (!std::is_sorted(objective.soft_literals.begin(), objective.soft_literals.end(), heavier))
    std::stable_sort(objective.soft_literals.begin(), objective.soft_literals.end(), heavier);
  return objective;
}

// Gives a model of the formula the values of the new variables.
template <class W>
void define_soft_variables(const Formula<W>& formula, int variables, Model& model) {
  const auto is_true = [&](Lit literal) { return holds(model, literal); };
  for (int clause = 0; clause < formula.clauses.size(); ++clause) {
    const Span<Lit> literals = formula.clauses[clause];
    if (!formula.is_hard(clause) && literals.size() > 1)
      model.push_back(std::any_of(literals.begin(), literals.end(), is_true));
  }
  model.resize(variables);
}

}  // namespace maxdpll::maxcdcl
