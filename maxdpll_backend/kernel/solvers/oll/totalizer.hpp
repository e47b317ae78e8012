// Unary counters that grow on demand (Bailleux and Boufkhad, 2003; Martins and others, 2014).
#pragma once

#include "sat/solver.hpp"

namespace maxdpll::oll {

// Output k is forced true when more than k of the literals are false. Its clauses only define new
// variables, so they hold whatever is assumed or added later.
class Totalizer {
 public:
  explicit Totalizer(std::vector<Lit> literals) : literals_(std::move(literals)) {}

  int size() const { return count_of(literals_); }
  Lit output(int k) const { return nodes_.at(nodes_.size() - 1).outputs.at(k); }

  // Works towards the first `count` outputs for about `ticks`. True once they are there.
  bool extend(int count, sat::Solver& solver, Ticks ticks) {
    if (nodes_.empty() && size() > 0) plant(0, size());
    if (count > wanted_) wanted_ = count, next_ = 0;
    const Ticks deadline = solver.counters().ticks + ticks;
    for (; next_ < count_of(nodes_); ++next_) {
      if (solver.counters().ticks > deadline) return false;
      Node& node = nodes_[next_];
      while (count_of(node.outputs) < std::min(wanted_, node.size)) add_output(node, solver);
    }
    return true;
  }

 private:
  struct Node {
    int size, left, right;
    std::vector<Lit> outputs;
  };

  // Children come before their parents.
  int plant(int first, int size) {
    if (size == 1) {
      nodes_.push_back({1, 0, 0, {negated(literals_[first])}});
    } else {
      const int left = plant(first, size / 2), right = plant(first + size / 2, size - size / 2);
      nodes_.push_back({size, left, right, {}});
    }
    return count_of(nodes_) - 1;
  }

  void add_output(Node& node, sat::Solver& solver) {
    const std::vector<Lit>&left = nodes_[node.left].outputs, &right = nodes_[node.right].outputs;
    const int k = count_of(node.outputs);
    const Lit output = solver.fresh();
    const auto add = [&](std::initializer_list<Lit> clause) {
      solver.add_clause({clause.begin(), clause.end()});
    };
    if (k < count_of(left)) add({negated(left[k]), output});
    if (k < count_of(right)) add({negated(right[k]), output});
    for (int i = std::max(0, k - count_of(right)); i < std::min(k, count_of(left)); ++i)
      add({negated(left[i]), negated(right[k - 1 - i]), output});
    node.outputs.push_back(output);
  }

  std::vector<Lit> literals_;
  std::vector<Node> nodes_;
  int wanted_ = 0, next_ = 0;  // the nodes before `next_` have what is wanted
};

}  // namespace maxdpll::oll
