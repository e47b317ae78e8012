// The formula that every search method starts from.
#pragma once

#include "formula/clause_list.hpp"
#include "formula/row.hpp"
#include "params/formula.hpp"

namespace maxdpll {

using params::formula::kLargestPairwise;

// Clauses are distinct, non-empty and sorted, and name no variable twice. Weights are positive.
template <class W>
struct Formula {
  int variables = 0;
  ClauseList clauses;
  std::vector<W> weights;  // kHard<W> marks a hard clause
  ClauseList groups;       // rows in which at most one literal is true
  std::vector<Row> rows;   // each with three terms or more, the largest coefficient first
  W constant = 0;          // the weight of the empty clause

  bool is_hard(int clause) const { return weights[clause] == kHard<W>; }
  bool is_clausal() const { return groups.empty() && rows.empty(); }
  // Literals in clauses, groups and rows.
  std::size_t size() const;
  // What falsifying every soft clause would cost, without the constant.
  W soft_weight() const;
  // kHard<W> if the assignment breaks a hard clause, a group or a row.
  W cost(const Model& model) const;
};

// The same formula with weights of another width, which must be able to hold them.
template <class To, class From>
Formula<To> with_width(Formula<From> formula) {
  const auto converted = [](From weight) {
    return weight >= kHard<From> ? kHard<To> : static_cast<To>(weight);
  };
  Formula<To> result{
      formula.variables,         std::move(formula.clauses), {},
      std::move(formula.groups), std::move(formula.rows),    converted(formula.constant)};
  result.weights.reserve(formula.weights.size());
  for (From weight : formula.weights) result.weights.push_back(converted(weight));
  return result;
}

// The same formula with these hard unit clauses.
Formula<Wide> with_units(const Formula<Wide>& formula, Span<Lit> literals, Meter& meter);

// Brings clauses and rows into the form above, by aggregation and by dropping what cannot cost
// anything.
template <class W>
class FormulaBuilder {
 public:
  FormulaBuilder(int variables, std::size_t expected_clauses, Meter& meter);
  void add(Span<Lit> literals, W weight);
  void add(std::initializer_list<Lit> literals, W weight) {
    add(Span<Lit>(literals.begin(), literals.end()), weight);
  }
  // For a clause that has the form already, in a builder that is given no other kind.
  void add_as_it_is(Span<Lit> literals, W weight) {
    formula_.clauses.add(literals);
    formula_.weights.push_back(weight);
    meter_.spend(10);
  }
  void add_group(Span<Lit> literals);
  void add_row(Row row);
  Lit fresh() { return literal_of(formula_.variables++, true); }
  // The weight added so far for exactly this clause.
  W weight_of(Span<Lit> literals);
  Formula<W> finish() { return std::move(formula_); }

 private:
  bool normalise(Span<Lit> literals);
  int& slot_of(Span<Lit> normalised);
  void grow();

  Formula<W> formula_;
  Meter& meter_;
  std::vector<Lit> normalised_;
  std::vector<int> slots_;
};

}  // namespace maxdpll
