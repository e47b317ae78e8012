// A quick first bound, for graphs so large that the relaxation needs many seconds to move.
//
// Every cut goes against an edge of each cycle that has an odd number of edges which want to be
// cut. Such cycles are found by breadth-first search, and each takes the weight that its lightest
// edge has left. No weight is taken twice, so the amounts add up.
#pragma once

#include <algorithm>
#include <deque>

#include "params/odd_cycle.hpp"
#include "solvers/odd_cycle/signed_graph.hpp"

namespace maxdpll::odd_cycle {

class GreedyCycles {
 public:
  GreedyCycles(const SignedGraph& graph, const Adjacency& adjacency, Meter& meter)
      : meter_(meter), nodes_(graph.nodes()), bound_(graph.constant) {
    for (const Edge& edge : graph.edges) {
      bound_ += std::min<Wide>(edge.cost, 0);
      spare_.push_back(magnitude(edge.cost));
      is_spent_.push_back(edge.cost == 0);
    }
    for (int node = 0; node < graph.nodes(); ++node) {
      nodes_[node].first_arc = count_of(arcs_);
      for (const auto [head, edge] : adjacency[node])
        arcs_.push_back({literal_of(head, graph.edges[edge].cost >= 0), edge});
      nodes_[node].end_arc = count_of(arcs_);
      meter.spend(5 + 10 * adjacency[node].size());
      sources_.push_back(node);
    }
  }

  // On the graph's value.
  Wide bound() const { return bound_; }

  // False once no cycle is left to find.
  bool advance(Ticks ticks) {
    const Ticks deadline = meter_.spent() + ticks;
    while (!sources_.empty() && meter_.spent() < deadline) {
      const int source = sources_.front();
      sources_.pop_front();
      meter_.spend(5);
      if (nodes_[source].search == kBarren) continue;
      if (take_cycle_near(source)) sources_.push_back(source);
    }
    return !sources_.empty();
  }

 private:
  static constexpr std::uint32_t kBarren = ~std::uint32_t{0};

  struct Arc {
    Lit head;  // negated if the edge wants to be cut
    int edge;
  };
  struct Node {
    int first_arc, end_arc;
    std::uint32_t search = 0;  // the last that reached it, which set the rest
    int parent, edge, depth;
    bool is_opposite;  // to the source, if the path there has its way
  };

  bool take_cycle_near(int source) {
    ++searches_;
    reach(source, source, -1, 0, false);
    queue_.assign(1, source);
    for (std::size_t next = 0; next < queue_.size(); ++next) {
      const int node = queue_[next];
      Node& here = nodes_[node];
      int at = here.first_arc;
      meter_.spend(30 + 12 * std::min(here.end_arc - at, kMostArcsRead));
      for (; at < std::min(here.end_arc, here.first_arc + kMostArcsRead); ++at) {
        const Arc arc = arcs_[at];
        const int head = var_of(arc.head);
        if (is_spent_[arc.edge] || nodes_[head].search == kBarren) {
          arcs_[at] = arcs_[here.first_arc++];
          continue;
        }
        const bool is_opposite = here.is_opposite == is_positive(arc.head);
        if (nodes_[head].search != searches_) {
          reach(head, node, arc.edge, here.depth + 1, is_opposite);
          queue_.push_back(head);
        } else if (nodes_[head].is_opposite != is_opposite) {
          take_cycle(node, head, arc.edge);
          return true;
        }
      }
    }
    for (int node : queue_) nodes_[node].search = kBarren;
    return false;
  }

  void reach(int node, int parent, int edge, int depth, bool is_opposite) {
    Node& there = nodes_[node];
    there = {there.first_arc, there.end_arc, searches_, parent, edge, depth, is_opposite};
  }

  // The edge, and the paths from its ends to where they meet.
  void take_cycle(int a, int b, int edge) {
    cycle_.assign(1, edge);
    while (a != b) {
      if (nodes_[a].depth < nodes_[b].depth) std::swap(a, b);
      cycle_.push_back(nodes_[a].edge);
      a = nodes_[a].parent;
    }
    Wide least = spare_[edge];
    for (int step : cycle_) least = std::min(least, spare_[step]);
    for (int step : cycle_) is_spent_[step] = (spare_[step] -= least) == 0;
    bound_ += least;
    meter_.spend(40 * cycle_.size());
  }

  Meter& meter_;
  std::vector<Node> nodes_;
  std::vector<Arc> arcs_;
  std::vector<Wide> spare_;
  std::vector<std::uint8_t> is_spent_;
  std::deque<int> sources_;
  std::vector<int> queue_, cycle_;
  std::uint32_t searches_ = 0;  // each spends an edge or a node, so this cannot overflow
  Wide bound_;
};

}  // namespace maxdpll::odd_cycle
