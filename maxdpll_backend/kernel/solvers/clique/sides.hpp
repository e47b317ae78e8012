// Side constraints beside a search of a packing. They are propagated, and left out of the bound.
#pragma once

#include "formula/propagation.hpp"
#include "formula/repair.hpp"
#include "solvers/clique/graph.hpp"

namespace maxdpll::clique {

// The formula has no soft clause but units.
template <class W>
class Sides {
 public:
  Sides(const Formula<W>& formula, const Graph<W>& graph, const BitMatrix& neighbours, Meter& meter)
      : graph_(graph), meter_(meter), assignment_(formula, meter), near_(neighbours.words()) {
    const Formula<W>& sides = graph.sides();
    std::vector<std::uint8_t> is_involved = variables_in(sides.rows, graph.size());
    for (Lit literal : sides.clauses.literals()) is_involved[var_of(literal)] = 1;
    for (int vertex = 0; vertex < graph.size(); ++vertex) {
      if (!is_involved[vertex]) continue;
      insert(near_.data(), vertex);
      for (int i = 0; i < neighbours.words(); ++i) near_[i] |= neighbours[vertex][i];
      meter.spend(neighbours.words());
    }
  }

  // False at a contradiction.
  bool descend(Span<Lit> literals) {
    levels_.push_back(assignment_.size());
    return !assignment_.is_refuted() && assignment_.assign(literals);
  }
  void ascend() {
    assignment_.shrink(levels_.back());
    levels_.pop_back();
  }

  bool is_free(int vertex) const { return assignment_.is_free(vertex); }
  Span<Lit> assigned() const { return assignment_.trail(); }
  Span<Lit> newly_assigned() const {
    return {assigned().begin() + levels_.back(), assigned().end()};
  }

  // For a vertex that may replace its neighbours in any set. That holds only if no side constraint
  // names it or them, and then choosing it cannot fail.
  bool choose_if_apart(int vertex) {
    return !has(near_.data(), vertex) && assignment_.assign(graph_.choosing(vertex));
  }

  // A free literal that helps a constraint which choosing no more would break, or kNoLit.
  Lit repair() {
    const Formula<W>& sides = graph_.sides();
    meter_.spend(20 + 3 * sides.size());
    return repair_of(
        sides.clauses, sides.rows, [&](Lit literal) { return is_free(var_of(literal)); },
        [&](Lit literal) { return stays_true(literal); });
  }

 private:
  bool stays_true(Lit literal) const {
    return is_free(var_of(literal)) ? !graph_.chooses(literal) : assignment_.is_true(literal);
  }

  const Graph<W>& graph_;
  Meter& meter_;
  Propagation assignment_;
  Bits near_;  // the variables of side constraints, and their neighbours
  std::vector<int> levels_;
};

}  // namespace maxdpll::clique
