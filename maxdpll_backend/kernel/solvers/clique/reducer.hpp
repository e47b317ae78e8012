// Shrinks a sparse graph by rules that keep the weight of its heaviest independent set, and turns a
// set of what is left into one of the whole. The weighted rules follow Lamm and others (2019) and
// Gu and others (2021).
#pragma once

#include <algorithm>

#include "params/clique.hpp"
#include "solvers/clique/graph.hpp"

namespace maxdpll::clique {

template <class W>
class Reducer {
 public:
  Reducer(Graph<W>& graph, const std::vector<int>& vertices, Meter& meter)
      : meter_(meter),
        weights_(graph.size()),
        lists_(graph.size()),
        degrees_(graph.size()),
        is_queued_(graph.size()),
        is_marked_(graph.size()),
        left_(count_of(vertices)) {
    for (int vertex : vertices) weights_[vertex] = graph.weight(vertex);
    for (int vertex : vertices) {
      lists_[vertex] = graph.neighbours(vertex);
      degrees_[vertex] = count_of(neighbours(vertex));
      meter.spend(60);
    }
  }

  int size() const { return count_of(weights_); }
  int left() const { return left_; }
  bool is_left(int vertex) const { return weights_[vertex] > 0; }
  W weight(int vertex) const { return weights_[vertex]; }
  // What a restored set weighs at least, beyond the set that it came from.
  W gained() const { return gained_; }

  const std::vector<int>& neighbours(int vertex) {
    std::vector<int>& list = lists_[vertex];
    meter_.spend(20 + 5 * list.size());
    const auto is_gone = [&](int other) { return !is_left(other); };
    list.erase(std::remove_if(list.begin(), list.end(), is_gone), list.end());
    return list;
  }

  void apply_rules() {
    for (int vertex = 0; vertex < size(); ++vertex) enqueue(vertex);
    while (!queue_.empty()) {
      const int vertex = queue_.back();
      queue_.pop_back();
      is_queued_[vertex] = 0;
      meter_.spend(10);
      if (is_left(vertex) && degrees_[vertex] <= kLargestReducedDegree) reduce(vertex);
    }
  }

  // The vertex must be in some heaviest set.
  void choose(int vertex) {
    for (int other : neighbours(vertex)) remove(other);
    set_aside(vertex);
  }

  // `chosen` has a flag for each vertex, set only for an independent set of those that are left.
  void restore(std::vector<std::uint8_t>& chosen) const {
    const auto is_chosen = [&](int vertex) { return chosen[vertex] != 0; };
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
      if (step->leader >= 0 && chosen[step->leader]) chosen[step->follower] = 1;
      const std::vector<int>& list = lists_[step->vertex];
      chosen[step->vertex] = std::none_of(list.begin(), list.end(), is_chosen);
      meter_.spend(20 + 2 * list.size());
    }
  }

  // Under the check of a known optimum, a flag for each vertex of a heaviest set. The rules change
  // it so that its vertices that are left make a heaviest set of the rest.
  std::vector<std::uint8_t> witness;

 private:
  // On the way back, the follower is chosen if the leader is, and then the vertex if it is free.
  struct Step {
    int vertex, leader, follower;
  };

  void enqueue(int vertex) {
    if (!std::exchange(is_queued_[vertex], 1)) queue_.push_back(vertex);
  }

  void remove(int vertex) {
    weights_[vertex] = 0;
    --left_;
    for (int other : neighbours(vertex)) {
      --degrees_[other];
      enqueue(other);
    }
  }

  // Its list of neighbours stays as it is now.
  void set_aside(int vertex, int leader = -1, int follower = -1) {
    gained_ += weights_[vertex];
    steps_.push_back({vertex, leader, follower});
    if (!witness.empty() && leader >= 0) witness[leader] &= witness[follower];
    remove(vertex);
  }

  void lighten(int vertex, W amount) {
    if (weights_[vertex] <= amount) return remove(vertex);
    weights_[vertex] -= amount;
    if (degrees_[vertex] <= kLargestReducedDegree)
      for (int other : neighbours(vertex)) enqueue(other);
  }

  bool are_neighbours(int a, int b) {
    if (lists_[a].size() > lists_[b].size()) std::swap(a, b);
    meter_.spend(20 + lists_[a].size());
    return std::find(lists_[a].begin(), lists_[a].end(), b) != lists_[a].end();
  }

  void inherit_neighbours(int heir, int source) {
    for (int other : neighbours(source)) {
      if (are_neighbours(heir, other)) continue;
      lists_[heir].push_back(other);
      lists_[other].push_back(heir);
      ++degrees_[heir];
      ++degrees_[other];
      enqueue(other);
    }
  }

  // The weight of the vertices of `around`, all marked, that are neighbours of `vertex`.
  W shared_weight(int vertex, const std::vector<int>& around) {
    W sum = 0;
    if (lists_[vertex].size() <= kLongestScanned) {
      for (int other : lists_[vertex]) sum += is_marked_[other] ? weights_[other] : 0;
      meter_.spend(25 + 3 * lists_[vertex].size());
    } else {
      for (int other : around) sum += are_neighbours(vertex, other) ? weights_[other] : 0;
    }
    return sum;
  }

  void reduce(int vertex) {
    const std::vector<int>& around = neighbours(vertex);
    const W own = weights_[vertex];
    W total = 0;
    for (int other : around) total += weights_[other];
    if (own >= total) return choose(vertex);

    // A neighbour is dominated if any set that has it can swap to this vertex without loss.
    int dominated = -1;
    bool is_simplicial = true;
    for (int other : around) is_marked_[other] = 1;
    for (int other : around) {
      const W unshared = total - shared_weight(other, around);
      is_simplicial &= unshared == weights_[other];
      if (unshared <= own) dominated = other;
    }
    for (int other : around) is_marked_[other] = 0;

    if (is_simplicial) {
      set_aside(vertex);
      for (int other : around) lighten(other, own);
    } else if (dominated >= 0) {
      if (!witness.empty() && witness[dominated]) {
        for (int other : around) witness[other] = 0;
        witness[vertex] = 1;
      }
      remove(dominated);
    } else if (around.size() == 2) {
      fold(vertex, around[0], around[1]);
    }
  }

  // The vertex has just these two neighbours, which are apart and together outweigh it.
  void fold(int vertex, int light, int heavy) {
    const W own = weights_[vertex];
    if (weights_[light] > weights_[heavy]) std::swap(light, heavy);
    if (own >= weights_[heavy]) {
      // Both are chosen or neither is, so one stands for the two.
      const auto [merged, kept] =
          degrees_[light] < degrees_[heavy] ? std::pair(light, heavy) : std::pair(heavy, light);
      set_aside(vertex, kept, merged);
      weights_[kept] += weights_[merged] - own;
      inherit_neighbours(kept, merged);
      remove(merged);
    } else if (own >= weights_[light] && degrees_[heavy] <= kLargestReducedDegree) {
      // The light one is worth choosing only along with the heavy one.
      set_aside(vertex, light, heavy);
      lighten(heavy, own);
      inherit_neighbours(light, heavy);
    }
  }

  Meter& meter_;
  std::vector<W> weights_;               // zero once a vertex is gone
  std::vector<std::vector<int>> lists_;  // of neighbours, some of which may be gone
  std::vector<int> degrees_, queue_;
  std::vector<std::uint8_t> is_queued_, is_marked_;
  std::vector<Step> steps_;
  int left_;
  W gained_ = 0;
};

}  // namespace maxdpll::clique
