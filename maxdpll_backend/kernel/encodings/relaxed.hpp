// The form of a formula in which only unit clauses are soft, so that its cost is linear.
#pragma once

#include "formula/formula.hpp"

namespace maxdpll {

template <class W>
bool has_linear_cost(const Formula<W>& formula) {
  for (int index = 0; index < formula.clauses.size(); ++index)
    if (formula.clauses[index].size() > 1 && !formula.is_hard(index)) return false;
  return true;
}

// Each longer soft clause becomes hard, with a new variable that costs its weight when true.
template <class W>
Formula<W> with_linear_cost(const Formula<W>& formula, Meter& meter) {
  Formula<W> relaxed{formula.variables, {}, {}, formula.groups, formula.rows, formula.constant};
  for (int index = 0; index < formula.clauses.size(); ++index) {
    const Span<Lit> clause = formula.clauses[index];
    meter.spend(20 + 5 * clause.size());
    for (Lit literal : clause) relaxed.clauses.push_literal(literal);
    if (clause.size() > 1 && !formula.is_hard(index)) {
      const Lit given_up = literal_of(relaxed.variables++, true);
      relaxed.clauses.push_literal(given_up);
      relaxed.clauses.end_clause();
      relaxed.weights.push_back(kHard<W>);
      relaxed.clauses.push_literal(negated(given_up));
    }
    relaxed.clauses.end_clause();
    relaxed.weights.push_back(formula.weights[index]);
  }
  return relaxed;
}

// A model of a formula, with values for the variables that `with_linear_cost` has added to it.
template <class W>
Model with_relaxers(Model model, const Formula<W>& relaxed, Meter& meter) {
  const int own = count_of(model);
  model.resize(relaxed.variables);
  if (own == relaxed.variables) return model;
  const auto is_true = [&](Lit literal) { return holds(model, literal); };
  for (int index = 0; index < relaxed.clauses.size(); ++index) {
    const Span<Lit> clause = relaxed.clauses[index];
    const Lit last = clause.end()[-1];
    if (var_of(last) >= own && std::none_of(clause.begin(), clause.end(), is_true) &&
        relaxed.is_hard(index))
      make_true(model, last);
  }
  meter.spend(3 * relaxed.clauses.literals().size());
  return model;
}

}  // namespace maxdpll
