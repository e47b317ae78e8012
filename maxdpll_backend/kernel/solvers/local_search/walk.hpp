// A complete assignment that changes one variable at a time, and the best one that it has been.
#pragma once

#include "params/local_search.hpp"
#include "portfolio/shared_state.hpp"
#include "solvers/local_search/row_loads.hpp"
#include "util/magnitudes.hpp"
#include "util/sparse_set.hpp"

namespace maxdpll::local_search {

inline constexpr Penalty kBelowAnyGain = -(Penalty{1} << 60);

template <class W>
class Walk {
 public:
  // The formula has no groups.
  Walk(const Formula<W>& walked, Meter& own_meter)
      : formula(walked),
        meter(own_meter),
        broken_hard(constraints()),
        broken_soft(formula.clauses.size()),
        promising(formula.variables),
        occurrences_(formula.clauses, formula.variables, meter),
        rows_(formula.rows, formula.variables, meter),
        states_(formula.clauses.size()),
        values_(formula.variables),
        best_(formula.variables),
        unsaved_(formula.variables),
        steering_(formula.weights),
        cache_misses_(1 + std::min(formula.clauses.size() / 100'000, 7)) {
    for (Lit literal = 0; literal < 2 * formula.variables; ++literal)
      changed_.resize(std::max(changed_.size(), occurrences_[literal].size()));
    double total = 0;
    for (W weight : formula.weights) {
      if (weight == kHard<W>) continue;
      total += steering_(weight);
      ++soft_clauses_;
    }
    if (total > 0) penalty_per_weight_ = 1.0 * kMeanPenalty * soft_clauses_ / total;
  }

  // Rows are numbered after the clauses, and what is said of clauses holds for them too.
  int constraints() const { return formula.clauses.size() + count_of(formula.rows); }
  bool is_row(int clause) const { return clause >= formula.clauses.size(); }
  bool is_hard(int clause) const { return is_row(clause) || formula.is_hard(clause); }
  bool has_hard_clauses() const { return soft_clauses_ < constraints(); }
  bool is_mostly_soft() const {
    return kSoftPerHard * (constraints() - Ticks{soft_clauses_}) <= soft_clauses_;
  }
  const Model& values() const { return values_; }
  // By how much a flip would lower the penalties of the broken clauses.
  Penalty gain(Var variable) const { return gains_[variable]; }
  Penalty penalty(int clause) const {
    return is_row(clause) ? rows_.penalty(clause - formula.clauses.size())
                          : states_[clause].penalty;
  }
  Penalty base_penalty(int clause) const {
    if (is_hard(clause)) return kMeanPenalty;
    return 1 + static_cast<Penalty>(penalty_per_weight_ * steering_(formula.weights[clause]));
  }
  const Model& best() const { return best_; }
  W cost() const { return cost_; }
  W best_cost() const { return best_cost_; }

  // Starts again from `model`, with penalty_of(clause) on each clause.
  template <class PenaltyOf>
  void reset(const Model& model, PenaltyOf penalty_of) {
    values_ = model;
    gains_.assign(formula.variables, 0);
    broken_hard.clear();
    broken_soft.clear();
    cost_ = formula.constant;
    for (int clause = 0; clause < formula.clauses.size(); ++clause) {
      State state{penalty_of(clause), 0, 0};
      for (Lit literal : formula.clauses[clause]) {
        const int is_true = holds(values_, literal);
        state.true_literals += is_true;
        state.true_variables ^= var_of(literal) & -is_true;
      }
      states_[clause] = state;
      if (state.true_literals == 0) break_clause<false>(clause);
      if (state.true_literals == 1) gains_[state.true_variables] -= state.penalty;
      meter.spend(15 + 3 * formula.clauses[clause].size());
    }
    for (int row = 0; row < rows_.size(); ++row) {
      rows_.reset(row, values_, penalty_of(formula.clauses.size() + row), gain_adder<false>());
      if (rows_.is_broken(row)) broken_hard.insert(formula.clauses.size() + row);
    }
    promising.clear();
    for (Var variable = 0; variable < formula.variables; ++variable) {
      unsaved_.insert(variable);
      if (gains_[variable] > promising_above) promising.insert(variable);
    }
    meter.spend(100 + 10 * Ticks{formula.variables});
    save_if_best();
  }

  // With `Tracked`, `promising` gets every variable whose gain rises above `promising_above`.
  template <bool Tracked>
  void flip(Var variable) {
    const Lit made = literal_of(variable, values_[variable] ^= 1);
    // It must not look promising while its clauses are updated.
    const Penalty gain_before = std::exchange(gains_[variable], 2 * kBelowAnyGain);
    const Ticks visited = occurrences_[made].size() + occurrences_[negated(made)].size();
    visited < kManyOccurrences ? update_clauses<Tracked>(made) : update_many_clauses<Tracked>(made);
    if (rows_.size() > 0) {
      rows_.follow_flip(variable, values_, gain_adder<Tracked>(), [&](int row) {
        const int clause = formula.clauses.size() + row;
        rows_.is_broken(row) ? broken_hard.insert(clause) : broken_hard.erase(clause);
      });
    }
    gains_[variable] = 0;
    add_gain<Tracked>(variable, -gain_before);
    unsaved_.insert(variable);
    save_if_best();
    meter.spend(cache_misses_ * (30 + 6 * visited + 3 * std::exchange(touched_literals_, 0)));
  }

  void raise_penalty(int clause, Penalty amount) {
    if (is_row(clause)) {
      const Penalty raised = penalty(clause) + amount;
      return rows_.set_penalty(clause - formula.clauses.size(), values_, raised,
                               gain_adder<true>());
    }
    State& state = states_[clause];
    state.penalty += amount;
    if (state.true_literals == 1) gains_[state.true_variables] -= amount;
    if (state.true_literals == 0)
      for (Lit literal : formula.clauses[clause]) add_gain<true>(var_of(literal), amount);
    meter.spend(5 + 2 * formula.clauses[clause].size());
  }

  // Visits the variables whose flip would help a broken clause.
  template <class Visit>
  void for_each_remedy(int clause, Visit visit) {
    if (!is_row(clause)) {
      for (Lit literal : formula.clauses[clause]) visit(var_of(literal));
      return meter.spend(3 * formula.clauses[clause].size());
    }
    const std::vector<Term>& terms = formula.rows[clause - formula.clauses.size()].terms;
    for (const Term& term : terms)
      if (holds(values_, term.literal)) visit(var_of(term.literal));
    meter.spend(4 * terms.size());
  }

  const Formula<W>& formula;
  Meter& meter;
  SparseSet broken_hard, broken_soft, promising;
  Penalty promising_above = 0;

 private:
  struct State {
    Penalty penalty;
    int true_literals;
    Var true_variables;  // their exclusive or, which names the variable when there is just one
  };

  // In place of an unforeseeable branch, it adds nothing to the flipped variable's own gain.
  template <bool Tracked>
  void update_clauses(Lit made) {
    const Var variable = var_of(made);
    for (int clause : occurrences_[made]) {
      State& state = states_[clause];
      if (state.true_literals == 0) {
        mend_clause(clause);
      } else {
        const bool had_one = state.true_literals == 1;
        add_gain<Tracked>(had_one ? state.true_variables : variable, had_one ? state.penalty : 0);
      }
      ++state.true_literals;
      state.true_variables ^= variable;
    }
    for (int clause : occurrences_[negated(made)]) {
      State& state = states_[clause];
      state.true_variables ^= variable;
      if (--state.true_literals == 0) {
        break_clause<Tracked>(clause);
      } else {
        const bool has_one = state.true_literals == 1;
        gains_[has_one ? state.true_variables : variable] -= has_one ? state.penalty : 0;
      }
    }
  }

  // The same, by first listing those that change a gain. That is faster on long lists.
  template <bool Tracked>
  void update_many_clauses(Lit made) {
    const Var variable = var_of(made);
    for (int clause : count_change(made, 1, 2)) {
      const State& state = states_[clause];
      state.true_literals == 1 ? mend_clause(clause)
                               : add_gain<Tracked>(state.true_variables ^ variable, state.penalty);
    }
    for (int clause : count_change(negated(made), -1, 1)) {
      const State& state = states_[clause];
      state.true_literals == 0 ? break_clause<Tracked>(clause)
                               : add_gain<false>(state.true_variables, -state.penalty);
    }
  }

  // Returns the literal's clauses that are left with at most so many true literals.
  Span<int> count_change(Lit literal, int change, int most) {
    State* const states = states_.data();
    int* last = changed_.data();
    for (int clause : occurrences_[literal]) {
      states[clause].true_variables ^= var_of(literal);
      *last = clause;
      last += (states[clause].true_literals += change) <= most;
    }
    return {changed_.data(), last};
  }

  template <bool Tracked>
  void add_gain(Var variable, Penalty amount) {
    gains_[variable] += amount;
    if (Tracked && gains_[variable] > promising_above) promising.insert(variable);
  }

  template <bool Tracked>
  auto gain_adder() {
    return [this](Var variable, Penalty amount) { add_gain<Tracked>(variable, amount); };
  }

  template <bool Tracked>
  void break_clause(int clause) {
    const Penalty amount = states_[clause].penalty;
    for (Lit literal : formula.clauses[clause]) add_gain<Tracked>(var_of(literal), amount);
    touched_literals_ += formula.clauses[clause].size();
    if (formula.is_hard(clause)) return broken_hard.insert(clause);
    broken_soft.insert(clause);
    cost_ += formula.weights[clause];
  }

  void mend_clause(int clause) {
    const Penalty amount = states_[clause].penalty;
    for (Lit literal : formula.clauses[clause]) gains_[var_of(literal)] -= amount;
    touched_literals_ += formula.clauses[clause].size();
    if (formula.is_hard(clause)) return broken_hard.erase(clause);
    broken_soft.erase(clause);
    cost_ -= formula.weights[clause];
  }

  // Copies only what has changed, so a long descent takes linear time.
  void save_if_best() {
    if (cost_ >= best_cost_ || !broken_hard.empty()) return;
    best_cost_ = cost_;
    for (Var variable : unsaved_.items()) best_[variable] = values_[variable];
    unsaved_.clear();
  }

  Occurrences occurrences_;
  RowLoads rows_;
  std::vector<State> states_;
  std::vector<Penalty> gains_;
  std::vector<int> changed_;
  Model values_, best_;
  SparseSet unsaved_;
  W cost_ = 0, best_cost_ = kHard<W>;
  int soft_clauses_ = 0;
  double penalty_per_weight_ = 0;
  const SteeringWeights steering_;
  const Ticks cache_misses_;
  Ticks touched_literals_ = 0;
};

}  // namespace maxdpll::local_search
