// All that a graph cannot say: hard clauses, rows and long soft clauses. They are propagated and
// branched on, and left out of the relaxation.
#pragma once

#include <optional>

#include "formula/propagation.hpp"
#include "formula/repair.hpp"
#include "solvers/odd_cycle/signed_graph.hpp"

namespace maxdpll::odd_cycle {

// A variable's place is the literal of a node that has its value.
template <class W>
class Sides {
 public:
  Sides(const Formula<W>& formula, Meter& meter) : formula_(formula), meter_(meter) {
    std::vector<std::uint8_t> is_involved = variables_in(formula.rows, formula.variables);
    for (int index = 0; index < formula.clauses.size(); ++index) {
      meter.spend(2);
      if (!formula.is_hard(index) && formula.clauses[index].size() <= 2) continue;
      clauses_.add(formula.clauses[index]);
      weights_.push_back(formula.weights[index]);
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
    for (int index = 0; index < clauses_.size(); ++index)
      if (std::all_of(clauses_[index].begin(), clauses_[index].end(), is_false))
        falsified += weights_[index];
    return falsified;
  }

  // An open literal that would help a constraint which the model breaks, or kNoLit.
  Lit repair(const std::vector<Lit>& places, const Model& model) const {
    meter_.spend(formula_.size());
    const auto is_open = [&](Lit literal) { return var_of(places[var_of(literal)]) != 0; };
    const auto is_true = [&](Lit literal) { return holds(model, literal); };
    return repair_of(clauses_, formula_.rows, is_open, is_true);
  }

 private:
  const Formula<W>& formula_;
  Meter& meter_;
  ClauseList clauses_;
  std::vector<W> weights_;
  std::vector<Var> variables_;
  std::optional<Propagation> propagation_;
  int given_ = 0;  // the literals that the formula forces by itself
};

}  // namespace maxdpll::odd_cycle
