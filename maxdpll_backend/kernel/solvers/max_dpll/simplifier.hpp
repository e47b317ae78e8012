// The paper's Simplify: applies the rules of one level, in their order, until none has work left.
#pragma once

#include "params/max_dpll.hpp"
#include "solvers/max_dpll/chain_resolution.hpp"
#include "solvers/max_dpll/cycle_resolution.hpp"
#include "solvers/max_dpll/hardening.hpp"
#include "solvers/max_dpll/neighbourhood_resolution.hpp"
#include "solvers/max_dpll/pure_literal.hpp"
#include "util/random.hpp"

namespace maxdpll::max_dpll {

template <class W>
class Simplifier {
 public:
  Simplifier(const Formula<W>& formula, Meter& meter, proof::Rewriting* proof = nullptr)
      : formula_(formula),
        is_in_row_(variables_in(formula.rows, formula.variables)),
        node_(formula, meter),
        chains_(node_),
        changes_at_root_(node_.changes) {
    node_.proof = proof;
    for (Var variable = 0; variable < node_.variables(); ++variable)
      changes_at_root_.maybe_pure.push(variable);
  }

  const Node<W>& node() const { return node_; }
  int depth() const { return depth_; }

  void descend(Span<Lit> literals) {
    if (depth_++ == 0) node_.changes = changes_at_root_;
    node_.open_level();
    for (Lit literal : literals) node_.assign(literal);
  }

  void ascend() {
    node_.close_level();
    --depth_;
  }

  // False on a contradiction.
  bool simplify(int level, W top) {
    node_.top = top;
    chains_left_ =
        kSpareChains + kChainsPerClause * static_cast<std::int64_t>(formula_.clauses.size());
    while (!node_.is_contradiction() && apply_one_rule(level)) {
      node_.meter.spend(25);
      MAXDPLL_INVARIANT(is_equivalent_on_a_sample());
    }
    return !node_.is_contradiction();
  }

  // Gives it the values of the assigned variables, some of which were chosen as pure.
  void align(Model& witness) const {
    for (Var variable = 0; variable < node_.variables(); ++variable)
      if (!node_.is_free(literal_of(variable, true))) witness[variable] = node_.values()[variable];
  }

  void report(Stats& stats) const {
    stats["aggregation"] += node_.aggregations;
    stats["absorption"] += node_.absorptions;
    stats["unit_clause_reduction"] += node_.reductions;
    stats["hardening"] += hardenings_;
    stats["pure_literal"] += pure_literals_;
    stats["neighbourhood_resolution"] += neighbourhoods_;
    stats["chain_resolution"] += chains_resolved_;
    stats["cycle_resolution"] += cycles_;
  }

 private:
  // False when no rule has work left.
  bool apply_one_rule(int level) {
    Changes& changes = node_.changes;
    if (!changes.heavier_units.empty()) {
      visit_unit(changes.heavier_units.pop(), level);
      return true;
    }
    if (harden_units(node_)) return true;
    if (level >= 2 && !changes.heavier_binaries.empty()) {
      neighbourhoods_ += resolve_neighbours_of(node_, changes.heavier_binaries.pop());
      return true;
    }
    if (level >= 3 && chains_left_ > 0 && chains_.resolve_one()) {
      ++chains_resolved_;
      --chains_left_;
      return true;
    }
    if (level >= 4 && !changes.cycle_sides.empty()) {
      const int clause = changes.cycle_sides.pop();
      if (resolve_cycle_through(node_, clause)) {
        ++cycles_;
        changes.cycle_sides.push(clause);
      }
      return true;
    }
    if (changes.maybe_pure.empty()) return propagate_rows();
    const Var variable = changes.maybe_pure.pop();
    // The rule keeps only some optimum, which a proof cannot show beside other methods' lemmas.
    pure_literals_ += !is_in_row_[variable] && !node_.proof && assign_if_pure(node_, variable);
    return true;
  }

  // The paper's levels get no rows, but other searches use its rules beside them.
  bool propagate_rows() {
    const std::size_t free = node_.free_variables().size();
    for (const Row& row : formula_.rows) {
      node_.meter.spend(10 + 4 * row.terms.size());
      const std::size_t before = node_.free_variables().size();
      if (!row.propagate([&](Lit literal) { return node_.is_free(literal); },
                         [&](Lit literal) { return holds(node_.values(), literal); },
                         [&](Lit literal) { node_.assign(literal); }))
        node_.add_empty(kHard<W>);
      if (node_.proof && (node_.lower() == kHard<W> || node_.free_variables().size() < before))
        node_.proof->use_row(static_cast<int>(&row - formula_.rows.data()));
    }
    return node_.free_variables().size() < free;
  }

  void visit_unit(Lit literal, int level) {
    if (!node_.is_free(literal)) return;
    if (node_.is_hard(node_.unit(literal))) {
      hardenings_ += node_.unit(literal) != kHard<W>;
      if (node_.proof) node_.proof->harden(node_.top);
      node_.assign(literal);
    } else if (level >= 2 && !node_.is_hard(node_.unit(negated(literal)))) {
      neighbourhoods_ += resolve_opposite_units(node_, literal);
    }
  }

  // Every rule keeps the cost, up to ⊤, of each assignment that agrees with the node.
  bool is_equivalent_on_a_sample() {
    // A sample reads the whole formula, so only a small one is checked after every rule.
    constexpr int kAlwaysChecked = 50;
    const int clauses = formula_.clauses.size();
    if (clauses > kAlwaysChecked && sampler_.below(clauses) > 0) return true;
    Model model = node_.values();
    for (Var variable : node_.free_variables()) model[variable] = sampler_.below(2);
    for (const Row& row : formula_.rows)
      if (!row.is_met_by(model)) return true;
    return std::min(node_.cost(model), node_.top) == std::min(formula_.cost(model), node_.top);
  }

  const Formula<W>& formula_;
  const std::vector<std::uint8_t> is_in_row_;
  Node<W> node_;
  ChainResolution<W> chains_;
  Changes changes_at_root_;
  Random sampler_;
  int depth_ = 0;
  std::int64_t chains_left_ = 0;
  std::uint64_t hardenings_ = 0, pure_literals_ = 0, neighbourhoods_ = 0, chains_resolved_ = 0,
                cycles_ = 0;
};

}  // namespace maxdpll::max_dpll
