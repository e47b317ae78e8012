// Unary counters that grow on demand (Bailleux and Boufkhad, 2003; Martins and others, 2014).
#pragma once

#include <algorithm>
#include <functional>

#include "encodings/sink.hpp"

namespace maxdpll::encodings {

// Output k is forced true when more than k of the literals are false. Its clauses only define new
// variables, so they hold whatever is assumed or added later.
class Totalizer {
 public:
  // Some of the literals, and the outputs so far that count them.
  struct Counter {
    Span<Lit> literals, outputs;
  };
  // Hears of each new output, as the last of `whole`, before its clauses are added.
  using OnOutput = std::function<void(Counter whole, Counter left, Counter right)>;

  explicit Totalizer(std::vector<Lit> literals) : literals_(std::move(literals)) {}

  int size() const { return count_of(literals_); }
  Lit output(int k) const { return nodes_.at(nodes_.size() - 1).outputs.at(k); }

  // Makes the first `count` outputs. A later call goes on if a pause has thrown.
  void extend(int count, Sink& sink, const OnOutput& on_output = nullptr) {
    if (nodes_.empty() && size() > 0) plant(0, size());
    for (Node& node : nodes_) {
      while (count_of(node.outputs) < std::min(count, node.size)) {
        add_output(node, sink, on_output);
        sink.pause();
      }
    }
  }

 private:
  struct Node {
    int first, size, left, right;
    std::vector<Lit> outputs;
  };

  // Children come before their parents.
  int plant(int first, int size) {
    if (size == 1) {
      nodes_.push_back({first, 1, 0, 0, {negated(literals_[first])}});
    } else {
      const int left = plant(first, size / 2), right = plant(first + size / 2, size - size / 2);
      nodes_.push_back({first, size, left, right, {}});
    }
    return count_of(nodes_) - 1;
  }

  Counter counter_of(const Node& node) const {
    const Lit* const first = literals_.data() + node.first;
    return {{first, first + node.size}, node.outputs};
  }

  void add_output(Node& node, Sink& sink, const OnOutput& on_output) {
    const std::vector<Lit>&left = nodes_[node.left].outputs, &right = nodes_[node.right].outputs;
    const int k = count_of(node.outputs);
    const Lit output = node.outputs.emplace_back(sink.fresh());
    if (on_output)
      on_output(counter_of(node), counter_of(nodes_[node.left]), counter_of(nodes_[node.right]));
    if (k < count_of(left)) sink.add({negated(left[k]), output});
    if (k < count_of(right)) sink.add({negated(right[k]), output});
    for (int i = std::max(0, k - count_of(right)); i < std::min(k, count_of(left)); ++i)
      sink.add({negated(left[i]), negated(right[k - 1 - i]), output});
  }

  std::vector<Lit> literals_;
  std::vector<Node> nodes_;
};

}  // namespace maxdpll::encodings
