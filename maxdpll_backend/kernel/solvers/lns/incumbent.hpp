// An assignment that knows how full each constraint is, so that nothing about a few of its
// variables needs a look at the others.
#pragma once

#include "formula/formula.hpp"
#include "util/sparse_set.hpp"

namespace maxdpll::lns {

// Constraints are numbered in one series: clauses, groups, rows.
template <class W>
class Constraints {
 public:
  Constraints(const Formula<W>& own_formula, Meter& meter)
      : formula(own_formula),
        first_group(formula.clauses.size()),
        first_row(first_group + formula.groups.size()),
        size(first_row + count_of(formula.rows)),
        clauses_with_(formula.clauses, formula.variables, meter),
        groups_with_(formula.groups, formula.variables, meter),
        rows_with_(formula.rows.empty() ? 0 : 2 * static_cast<std::size_t>(formula.variables)) {
    for (int row = first_row; row < size; ++row) {
      for (const Term& term : formula.rows[row - first_row].terms) {
        rows_with_[term.literal].emplace_back(row, &term.coefficient);
        row_literals_.push_literal(term.literal);
        meter.spend(40);
      }
      row_literals_.end_clause();
    }
  }

  bool is_clause(int constraint) const { return constraint < first_group; }
  bool is_hard(int constraint) const {
    return !is_clause(constraint) || formula.is_hard(constraint);
  }
  Span<Lit> literals(int constraint) const {
    if (is_clause(constraint)) return formula.clauses[constraint];
    return constraint < first_row ? formula.groups[constraint - first_group]
                                  : row_literals_[constraint - first_row];
  }
  Wide bound(int constraint) const {
    return constraint < first_row ? 1 : formula.rows[constraint - first_row].bound;
  }

  Span<int> clauses_with(Lit literal) const { return clauses_with_[literal]; }
  // Calls visit(constraint, coefficient) for its groups and rows, and returns how many they are.
  template <class Visit>
  int for_each_row(Lit literal, Visit visit) const {
    for (int group : groups_with_[literal]) visit(first_group + group, Wide{1});
    if (rows_with_.empty()) return count_of(groups_with_[literal]);
    for (const auto& [row, coefficient] : rows_with_[literal]) visit(row, *coefficient);
    return count_of(groups_with_[literal]) + count_of(rows_with_[literal]);
  }

  const Formula<W>& formula;
  const int first_group, first_row, size;

 private:
  const Occurrences clauses_with_, groups_with_;
  ClauseList row_literals_;
  std::vector<std::vector<std::pair<int, const Wide*>>> rows_with_;
};

template <class W>
class Incumbent {
 public:
  Incumbent(const Constraints<W>& own_constraints, Model model, Meter& meter)
      : constraints(own_constraints),
        broken_hard(constraints.size),
        broken_soft(constraints.first_group),
        meter_(meter),
        values_(std::move(model)),
        true_literals_(constraints.first_group),
        cost_(constraints.formula.constant) {
    for (int row = constraints.first_group; row < constraints.size; ++row)
      slacks_.push_back(constraints.bound(row));
    for (Var variable = 0; variable < count_of(values_); ++variable) {
      const Lit literal = true_literal(variable);
      for (int clause : constraints.clauses_with(literal)) ++true_literals_[clause];
      const int rows = constraints.for_each_row(literal, [&](int row, Wide by) { load(row, by); });
      meter.spend(10 + 3 * (rows + constraints.clauses_with(literal).size()));
    }
    for (int clause = 0; clause < constraints.first_group; ++clause)
      if (true_literals_[clause] == 0) note_broken(clause);
  }

  const Model& values() const { return values_; }
  Lit true_literal(Var variable) const { return literal_of(variable, values_[variable]); }
  // Of the soft clauses.
  W cost() const { return cost_; }
  int true_literals(int clause) const { return true_literals_[clause]; }
  Wide slack(int row) const { return slacks_[row - constraints.first_group]; }

  void flip(Var variable) {
    const Lit lost = true_literal(variable), made = negated(lost);
    values_[variable] ^= 1;
    for (int clause : constraints.clauses_with(made))
      if (true_literals_[clause]++ == 0) note_mended(clause);
    for (int clause : constraints.clauses_with(lost))
      if (--true_literals_[clause] == 0) note_broken(clause);
    const int rows = constraints.for_each_row(lost, [&](int row, Wide by) { load(row, -by); }) +
                     constraints.for_each_row(made, [&](int row, Wide by) { load(row, by); });
    meter_.spend(30 + 3 * (rows + constraints.clauses_with(made).size() +
                           constraints.clauses_with(lost).size()));
  }

  // Visits the constraints, hard or soft, that a flip would break.
  template <class Visit>
  void for_each_break(Var variable, Visit visit) const {
    const Lit lost = true_literal(variable);
    for (int clause : constraints.clauses_with(lost))
      if (true_literals_[clause] == 1) visit(clause);
    const int rows = constraints.for_each_row(negated(lost), [&](int row, Wide by) {
      if (slack(row) < by) visit(row);
    });
    meter_.spend(15 + 2 * (rows + constraints.clauses_with(lost).size()));
  }
  // Visits those that are broken or just met, and that a flip would give room.
  template <class Visit>
  void for_each_relief(Var variable, Visit visit) const {
    const Lit lost = true_literal(variable);
    for (int clause : constraints.clauses_with(negated(lost)))
      if (true_literals_[clause] <= 1) visit(clause);
    const int rows = constraints.for_each_row(lost, [&](int row, Wide by) {
      if (slack(row) < by) visit(row);
    });
    meter_.spend(15 + 2 * (rows + constraints.clauses_with(negated(lost)).size()));
  }
  // Whether flipping this literal of the constraint gives it room.
  bool is_remedy(Lit literal, int constraint) const {
    return holds(values_, literal) != constraints.is_clause(constraint);
  }

  const Constraints<W>& constraints;
  SparseSet broken_hard, broken_soft;

 private:
  void note_broken(int clause) {
    if (constraints.is_hard(clause)) return broken_hard.insert(clause);
    broken_soft.insert(clause);
    cost_ += constraints.formula.weights[clause];
  }
  void note_mended(int clause) {
    if (constraints.is_hard(clause)) return broken_hard.erase(clause);
    broken_soft.erase(clause);
    cost_ -= constraints.formula.weights[clause];
  }
  void load(int row, Wide amount) {
    Wide& own = slacks_[row - constraints.first_group];
    const bool was_broken = own < 0;
    own -= amount;
    if (was_broken != (own < 0)) was_broken ? broken_hard.erase(row) : broken_hard.insert(row);
  }

  Meter& meter_;
  Model values_;
  std::vector<int> true_literals_;
  std::vector<Wide> slacks_;
  W cost_;
};

}  // namespace maxdpll::lns
