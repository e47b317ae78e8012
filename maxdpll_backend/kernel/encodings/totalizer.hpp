// Unary counters that grow on demand (Bailleux and Boufkhad, 2003; Martins and others, 2014).
#pragma once

#include <algorithm>

#include "encodings/sink.hpp"

namespace maxdpll::encodings {

// Output k is forced true when more than k of the literals are false. Its clauses only define new
// variables, so they hold whatever is assumed or added later.
class Totalizer {
 public:
  explicit Totalizer(std::vector<Lit> literals) : literals_(std::move(literals)) {}

  int size() const { return count_of(literals_); }
  Lit output(int k) const { return nodes_.at(nodes_.size() - 1).outputs.at(k); }

  // Makes the first `count` outputs. A later call goes on if a pause has thrown.
  void extend(int count, Sink& sink) {
    if (nodes_.empty() && size() > 0) plant(0, size());
    for (Node& node : nodes_) {
      while (count_of(node.outputs) < std::min(count, node.size)) {
        add_output(node, sink);
        sink.pause();
      }
    }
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

  void add_output(Node& node, Sink& sink) {
    const std::vector<Lit>&left = nodes_[node.left].outputs, &right = nodes_[node.right].outputs;
    const int k = count_of(node.outputs);
    const Lit output = sink.fresh();
    if (k < count_of(left)) sink.add({negated(left[k]), output});
    if (k < count_of(right)) sink.add({negated(right[k]), output});
    for (int i = std::max(0, k - count_of(right)); i < std::min(k, count_of(left)); ++i)
      sink.add({negated(left[i]), negated(right[k - 1 - i]), output});
    node.outputs.push_back(output);
  }

  std::vector<Lit> literals_;
  std::vector<Node> nodes_;
};

}  // namespace maxdpll::encodings
