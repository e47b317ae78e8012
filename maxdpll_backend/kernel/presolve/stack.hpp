// The way back from a presolved formula's model to a model of the input, at the same cost.
#pragma once

#include <algorithm>
#include <functional>
#include <numeric>

#include "formula/clause_list.hpp"

namespace maxdpll::presolve {

// Steps are undone from the last to the first. Most are a clause with a witness, which is made true
// if the clause is false (Järvisalo, Heule and Biere, "Inprocessing rules").
class Stack {
 public:
  explicit Stack(int variables) : input_variables_(variables), input_of_(variables) {
    std::iota(input_of_.begin(), input_of_.end(), 0);
  }

  int input_variables() const { return input_variables_; }
  // For each variable that is left, its number in the input.
  const std::vector<Var>& inputs() const { return input_of_; }

  // The clause may hold the witness or not.
  void push_witness(Lit witness, Span<Lit> clause) {
    witnessed_.push_literal(witness);
    witnessed_.add(clause);
  }
  void push_true(Lit literal) { push_witness(literal, {nullptr, nullptr}); }
  void push_action(std::function<void(Model&)> action) {
    actions_.emplace_back(witnessed_.size(), std::move(action));
  }
  // From here on, variable i is what was kept[i].
  void push_renumbering(std::vector<Var> kept) {
    const std::size_t before = input_of_.size();
    for (std::size_t i = 0; i < kept.size(); ++i) input_of_[i] = input_of_[kept[i]];
    input_of_.resize(kept.size());
    push_action([kept = std::move(kept), before](Model& model) {
      Model earlier(before);
      for (std::size_t i = 0; i < kept.size(); ++i) earlier[kept[i]] = model[i];
      model = std::move(earlier);
    });
  }

  Model restore(Model model) const {
    auto action = actions_.rbegin();
    for (int left = witnessed_.size();; --left) {
      for (; action != actions_.rend() && action->first == left; ++action) action->second(model);
      if (left == 0) return model;
      const Span<Lit> clause = witnessed_[left - 1];
      if (std::none_of(clause.begin(), clause.end(), [&](Lit each) { return holds(model, each); }))
        make_true(model, clause[0]);
    }
  }

  // The values of the variables that are left. They may cost more than the whole, or be no model.
  Model project(const Model& whole) const {
    Model model;
    for (Var variable : input_of_) model.push_back(whole[variable]);
    return model;
  }

 private:
  int input_variables_;
  std::vector<Var> input_of_;
  ClauseList witnessed_;  // each with its witness first
  // Each with the number of witnessed clauses that were pushed before it.
  std::vector<std::pair<int, std::function<void(Model&)>>> actions_;
};

}  // namespace maxdpll::presolve
