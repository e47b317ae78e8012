// Nemhauser and Trotter's reduction: a vertex whose value is 1 in an optimum of the relaxation with
// one row per edge is in some heaviest independent set. That optimum is a minimum cut between two
// copies of the vertices. Of all such cuts, Iwata, Oka and Yoshida's decides the most vertices, and
// all of a bipartite graph's.
#pragma once

#include "params/clique.hpp"
#include "solvers/clique/reducer.hpp"

namespace maxdpll::clique {

template <class W>
class Crown {
 public:
  // Node 2v means that v is chosen and 2v + 1 that it is not. Flow runs from even nodes to odd
  // ones.
  Crown(Reducer<W>& graph, Meter& meter)
      : meter_(meter), nodes_(2 * graph.size()), spare_(nodes_), starts_(nodes_ + 1) {
    for (int node = 0; node < nodes_; ++node) {
      spare_[node] = graph.weight(node / 2);
      const int degree = graph.is_left(node / 2) ? count_of(graph.neighbours(node / 2)) : 0;
      starts_[node + 1] = starts_[node] + degree;
    }
    arcs_.resize(starts_.back());
    next_ = starts_;
    for (int vertex = 0; vertex < graph.size(); ++vertex) {
      if (!graph.is_left(vertex)) continue;
      for (int other : graph.neighbours(vertex)) {
        const int forward = next_[2 * vertex]++, backward = next_[2 * other + 1]++;
        arcs_[forward] = {2 * other + 1, backward, kHard<W>};
        arcs_[backward] = {2 * vertex, forward, 0};
        meter_.spend(20);
      }
    }
  }

  // Vertices that can all be chosen. Some may be gone from the graph already.
  std::vector<int> chosen() {
    const Ticks deadline = meter_.spent() + kLongestFlow;
    while (find_levels()) {
      if (meter_.spent() > deadline) return {};
      for (int node = 0; node < nodes_; node += 2)
        while (spare_[node] > 0 && augment(node)) continue;
    }
    is_inside_.resize(nodes_);
    for (int node = 0; node < nodes_; ++node) is_inside_[node] = levels_[node] >= 0;
    widen_cut();
    std::vector<int> vertices;
    for (int node = 0; node < nodes_; node += 2)
      if (is_inside_[node] && !is_inside_[node + 1]) vertices.push_back(node / 2);
    return vertices;
  }

 private:
  struct Arc {
    int head, reverse;
    W room;
  };

  // A large network misses the cache at every step.
  Ticks step_ticks() const { return arcs_.size() > 100'000 ? 25 : 7; }
  bool feeds_sink(int node) const { return node % 2 == 1 && spare_[node] > 0; }

  // Dinic's phase. False if the sink is out of reach.
  bool find_levels() {
    levels_.assign(nodes_, -1);
    next_ = starts_;
    stack_.clear();
    for (int node = 0; node < nodes_; node += 2) {
      if (spare_[node] == 0) continue;
      levels_[node] = 0;
      stack_.push_back(node);
    }
    meter_.spend(3 * Ticks{nodes_});
    bool reaches_sink = false;
    for (std::size_t i = 0; i < stack_.size(); ++i) {
      const int node = stack_[i];
      reaches_sink |= feeds_sink(node);
      for (int arc = starts_[node]; arc < starts_[node + 1]; ++arc) {
        if (arcs_[arc].room == 0 || levels_[arcs_[arc].head] >= 0) continue;
        levels_[arcs_[arc].head] = levels_[node] + 1;
        stack_.push_back(arcs_[arc].head);
      }
      meter_.spend(step_ticks() * (2 + starts_[node + 1] - starts_[node]));
    }
    return reaches_sink;
  }

  bool augment(int source) {
    stack_.assign(1, source);
    while (!feeds_sink(stack_.back())) {
      const int node = stack_.back();
      meter_.spend(step_ticks());
      if (next_[node] == starts_[node + 1]) {
        stack_.pop_back();
        if (stack_.empty()) return false;
        ++next_[stack_.back()];
      } else if (const Arc& arc = arcs_[next_[node]];
                 arc.room > 0 && levels_[arc.head] == levels_[node] + 1) {
        stack_.push_back(arc.head);
      } else {
        ++next_[node];
      }
    }
    const int last = stack_.back();
    stack_.pop_back();
    W amount = std::min(spare_[source], spare_[last]);
    for (int node : stack_) amount = std::min(amount, arcs_[next_[node]].room);
    for (int node : stack_) {
      arcs_[next_[node]].room -= amount;
      arcs_[arcs_[next_[node]].reverse].room += amount;
    }
    spare_[source] -= amount;
    spare_[last] -= amount;
    return true;
  }

  // Tarjan's algorithm meets each strong component after all that it leads to.
  void widen_cut() {
    constexpr int kDone = std::numeric_limits<int>::max();
    std::vector<int> order(nodes_), lowest(nodes_), pending;
    int visited = 0;
    next_ = starts_;
    for (int root = 0; root < nodes_; ++root) {
      if (order[root]) continue;
      for (stack_.assign(1, root); !stack_.empty();) {
        const int node = stack_.back();
        meter_.spend(12);
        if (!order[node]) {
          order[node] = lowest[node] = ++visited;
          pending.push_back(node);
        }
        if (next_[node] < starts_[node + 1]) {
          const Arc& arc = arcs_[next_[node]];
          if (arc.room > 0 && !order[arc.head]) {
            stack_.push_back(arc.head);
            continue;
          }
          if (arc.room > 0) lowest[node] = std::min(lowest[node], lowest[arc.head]);
          ++next_[node];
          continue;
        }
        stack_.pop_back();
        if (lowest[node] < order[node]) continue;
        const auto first = std::find(pending.rbegin(), pending.rend(), node).base() - 1;
        if (!is_inside_[node]) try_to_admit({&*first, pending.data() + pending.size()});
        for (auto member = first; member != pending.end(); ++member) lowest[*member] = kDone;
        pending.erase(first, pending.end());
      }
    }
  }

  // The cut stays a minimum one if no arc with room leaves it.
  void try_to_admit(Span<int> component) {
    for (int node : component) is_inside_[node] = 1;
    bool fits = true;
    for (int node : component) {
      fits &= !feeds_sink(node) && !is_inside_[node ^ 1];
      for (int arc = starts_[node]; arc < starts_[node + 1]; ++arc)
        fits &= arcs_[arc].room == 0 || is_inside_[arcs_[arc].head];
      meter_.spend(10 + 3 * (starts_[node + 1] - starts_[node]));
    }
    for (int node : component) is_inside_[node] = fits;
  }

  Meter& meter_;
  int nodes_;
  std::vector<W> spare_;  // on the arc from the source, or to the sink
  std::vector<int> starts_, next_, levels_, stack_;
  std::vector<Arc> arcs_;
  std::vector<std::uint8_t> is_inside_;  // on the source's side of the cut
};

}  // namespace maxdpll::clique
