// The connected components of a formula: no clause or row has variables in two of them.
#pragma once

#include "formula/formula.hpp"
#include "util/disjoint_sets.hpp"

namespace maxdpll {

template <class W>
DisjointSets connected_variables(const Formula<W>& formula, Meter& meter) {
  DisjointSets sets(formula.variables);
  for (const ClauseList* list : {&formula.clauses, &formula.groups}) {
    for (int index = 0; index < list->size() && sets.count() > 1; ++index) {
      for (Lit literal : (*list)[index]) sets.join(var_of((*list)[index][0]), var_of(literal));
      meter.spend(5 * (*list)[index].size());
    }
  }
  for (const Row& row : formula.rows) {
    for (const Term& term : row.terms)
      sets.join(var_of(row.terms[0].literal), var_of(term.literal));
    meter.spend(5 * row.terms.size());
  }
  return sets;
}

template <class W>
class Components {
 public:
  Components(const Formula<W>& formula, Meter& meter)
      : formula_(formula), places_(formula.variables) {
    DisjointSets sets = connected_variables(formula, meter);
    std::vector<int> part_of(formula.variables);
    for (Var variable = 0; variable < formula.variables; ++variable) {
      const Var first = sets.find(variable);  // the least of its part
      part_of[variable] = first == variable ? size() : part_of[first];
      if (first == variable) parts_.emplace_back();
      places_[variable] = count_of(parts_[part_of[variable]].variables);
      parts_[part_of[variable]].variables.push_back(variable);
      meter.spend(10);
    }
    const auto part_with = [&](Lit literal) -> Part& {
      meter.spend(10);
      return parts_[part_of[var_of(literal)]];
    };
    for (int index = 0; index < formula.clauses.size(); ++index)
      part_with(formula.clauses[index][0]).clauses.push_back(index);
    for (int index = 0; index < formula.groups.size(); ++index)
      part_with(formula.groups[index][0]).groups.push_back(index);
    for (int index = 0; index < count_of(formula.rows); ++index)
      part_with(formula.rows[index].terms[0].literal).rows.push_back(index);
  }

  int size() const { return count_of(parts_); }
  // Variable i of a part's formula is the i-th of these.
  const std::vector<Var>& variables(int part) const { return parts_.at(part).variables; }

  Model values_in(int part, const Model& whole) const {
    Model values;
    for (Var variable : variables(part)) values.push_back(whole[variable]);
    return values;
  }
  // What a model of the whole pays there.
  W cost_in(int part, const Model& whole) const {
    const auto is_true = [&](Lit literal) { return holds(whole, literal); };
    W cost = 0;
    for (int index : parts_[part].clauses) {
      const Span<Lit> clause = formula_.clauses[index];
      if (!formula_.is_hard(index) && std::none_of(clause.begin(), clause.end(), is_true))
        cost += formula_.weights[index];
    }
    return cost;
  }

  // It has no constant.
  Formula<W> formula(int index) const {
    const Part& part = parts_.at(index);
    const auto renamed = [&](Lit literal) {
      return literal_of(places_[var_of(literal)], is_positive(literal));
    };
    const auto copy = [&](Span<Lit> literals, ClauseList& list) {
      for (Lit literal : literals) list.push_literal(renamed(literal));
      list.end_clause();
    };
    Formula<W> own;
    own.variables = count_of(part.variables);
    for (int clause : part.clauses) {
      copy(formula_.clauses[clause], own.clauses);
      own.weights.push_back(formula_.weights[clause]);
    }
    for (int group : part.groups) copy(formula_.groups[group], own.groups);
    for (int row : part.rows)
      for (Term& term : own.rows.emplace_back(formula_.rows[row]).terms)
        term.literal = renamed(term.literal);
    return own;
  }

 private:
  struct Part {
    std::vector<Var> variables;
    std::vector<int> clauses, groups, rows;
  };

  const Formula<W>& formula_;
  std::vector<Var> places_;  // each variable's number within its part
  std::vector<Part> parts_;
};

}  // namespace maxdpll
