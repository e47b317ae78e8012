// All that a graph cannot say: hard clauses, rows and long soft clauses. They are propagated and
// branched on, and left out of the relaxation.
#pragma once

#include <optional>

#include "base/propagation.hpp"
#include "cycles/signed_graph.hpp"

namespace maxdpll::cycles {

// A variable's place is the literal of a node that has its value.
template <class W>
class Sides {
 public:
  Sides(const Formula<W>& formula, Meter& meter) : formula_(formula), meter_(meter) {
    std::vector<std::uint8_t> is_involved = variables_in(formula.rows, formula.variables);
    for (int index = 0; index < formula.clauses.size(); ++index) {
      meter.spend(2);
      if (!formula.is_hard(index) && formula.clauses[index].size() <= 2) continue;
      clauses_.push_back(index);
      for (Lit literal : formula.clauses[index]) is_involved[var_of(literal)] = 1;
    }
    for (Var variable = 0; variable < formula.variables; ++variable)
      if (is_involved[variable]) variables_.push_back(variable);
    if (variables_.empty()) return;
    given_ = propagation_.emplace(formula, meter).size();
  }

  const std::vector<Var>& variables() const { return variables_; }

  // Merges with node 0 what the variables there force. Returns the weight of the long soft clauses
  // that they falsify, or kHard<W> at a contradiction.
  W propagate(const std::vector<Lit>& places, Merger& merger) {
    if (!propagation_) return 0;
    if (propagation_->is_refuted()) return kHard<W>;
    std::vector<Lit> decided;
    for (Var variable : variables_)
      if (var_of(places[variable]) == 0) decided.push_back(2 * variable + places[variable]);
    meter_.spend(5 * variables_.size() + 10 * clauses_.size());
    propagation_->shrink(given_);
    if (!propagation_->assign(decided)) return kHard<W>;
    for (Lit literal : propagation_->trail())
      merger.merge(0, places[var_of(literal)] ^ (literal & 1));
    W falsified = 0;
    const auto is_false = [&](Lit literal) { return propagation_->is_false(literal); };
    for (int index : clauses_)
      if (std::all_of(formula_.clauses[index].begin(), formula_.clauses[index].end(), is_false))
        falsified += formula_.weights[index];
    return falsified;
  }

  // An open literal that would help a constraint which the model breaks, or kNoLit.
  Lit repair(const std::vector<Lit>& places, const Model& model) const {
    meter_.spend(formula_.size());
    const auto is_open = [&](Lit literal) { return var_of(places[var_of(literal)]) != 0; };
    const auto is_true = [&](Lit literal) { return holds(model, literal); };
    for (int index : clauses_) {
      const Span<Lit> clause = formula_.clauses[index];
      if (std::any_of(clause.begin(), clause.end(), is_true)) continue;
      for (Lit literal : clause)
        if (is_open(literal)) return literal;
    }
    for (const Row& row : formula_.rows) {
      Wide load = 0;
      for (const Term& term : row.terms) load += is_true(term.literal) ? term.coefficient : 0;
      for (auto term = row.terms.begin(); load > row.bound && term != row.terms.end(); ++term)
        if (is_open(term->literal) && is_true(term->literal)) return negated(term->literal);
    }
    return kNoLit;
  }

 private:
  const Formula<W>& formula_;
  Meter& meter_;
  std::vector<int> clauses_;
  std::vector<Var> variables_;
  std::optional<Propagation> propagation_;
  int given_ = 0;  // the literals that the formula forces by itself
};

}  // namespace maxdpll::cycles
