#include "solvers/odd_cycle/signed_graph.hpp"

#include <cmath>

namespace maxdpll::odd_cycle {

void SignedGraph::prefer_equal(Lit a, Lit b, Wide weight, int name) {
  const bool wants_cut = is_positive(a) != is_positive(b);
  if (wants_cut) constant += weight;
  edges.push_back(
      {wants_cut ? -weight : weight, var_of(a), var_of(b), static_cast<float>(weight), name});
}

Wide SignedGraph::value(const Model& sides) const {
  Wide total = constant;
  for (const Edge& edge : edges) total += sides[edge.a] != sides[edge.b] ? edge.cost : 0;
  return total;
}

// Moving a node changes the value by the sum of its edges' costs, less twice some of them.
Wide SignedGraph::granularity(Meter& meter) const {
  std::vector<Wide> sums(nodes());
  Wide step = 0;
  for (const Edge& edge : edges) {
    if (step != 2) step = greatest_common_divisor(2 * magnitude(edge.cost), step);
    sums[edge.a] += edge.cost;
    sums[edge.b] += edge.cost;
    meter.spend(20);
  }
  for (Wide sum : sums) step = greatest_common_divisor(magnitude(sum), step);
  return std::max<Wide>(step, 1);
}

Contraction SignedGraph::contract(Merger& merger, Meter& meter) {
  Contraction moved{std::vector<Lit>(nodes()), std::vector<Lit>(edges.size())};
  std::vector<std::uint8_t> pinned;
  for (int node = 0; node < nodes(); ++node) {
    const Lit leader = merger.leader(literal_of(node, true));
    if (var_of(leader) == node) {
      moved.nodes[node] = literal_of(count_of(pinned), true);
      pinned.push_back(0);
    } else {
      moved.nodes[node] = moved.nodes[var_of(leader)] ^ (leader & 1);
    }
    pinned[var_of(moved.nodes[node])] |= is_pinned[node];
    meter.spend(15);
  }
  is_pinned = std::move(pinned);

  // An edge's literal gets its sign here, and its number once parallel edges are joined.
  std::vector<int> first(nodes(), -1), next(edges.size());
  for (int index = count_of(edges); index-- > 0;) {
    Edge& edge = edges[index];
    const auto [a, b] = std::minmax(moved.nodes[edge.a], moved.nodes[edge.b]);
    const bool is_reversed = is_positive(a) != is_positive(b);
    if (is_reversed) constant += std::exchange(edge.cost, -edge.cost);
    edge.a = var_of(a);
    edge.b = var_of(b);
    moved.edges[index] = edge.a == edge.b ? Contraction::kUncut ^ is_reversed : is_reversed;
    if (edge.a != edge.b) next[index] = std::exchange(first[edge.a], index);
    meter.spend(12);
  }
  std::vector<Edge> joined;
  joined.reserve(edges.size());
  std::vector<int> place(nodes(), -1);
  for (int node = 0; node < nodes(); ++node) {
    const int own = count_of(joined);
    for (int index = first[node]; index >= 0; index = next[index]) {
      const Edge& edge = edges[index];
      if (place[edge.b] < own) {
        place[edge.b] = count_of(joined);
        joined.push_back(edge);
      } else {
        Edge& twin = joined[place[edge.b]];
        twin.cost += edge.cost;
        twin.heft = std::hypot(twin.heft, edge.heft);
      }
      moved.edges[index] += literal_of(place[edge.b], true);
      meter.spend(15);
    }
  }
  edges = std::move(joined);
  return moved;
}

// The edges that are followed form a forest, so the nodes can change sides from its roots down.
void SignedGraph::follow_dominant_edges(bool with_ties, Merger& merger,
                                        std::vector<Follower>& followed, Meter& meter) const {
  struct Pull {
    Wide total = 0, strongest = -1;
    const Edge* edge = nullptr;
  };
  std::vector<Pull> pulls(nodes());
  for (const Edge& edge : edges) {
    const Wide size = magnitude(edge.cost);
    for (int node : {edge.a, edge.b}) {
      Pull& pull = pulls[node];
      pull.total += size;
      if (size > pull.strongest) pull.strongest = size, pull.edge = &edge;
    }
    meter.spend(10);
  }
  for (int node = 0; node < nodes(); ++node) {
    const auto& [total, strongest, edge] = pulls[node];
    if (is_pinned[node] || !edge || 2 * strongest + with_ties <= total) continue;
    const Lit a = merger.leader(2 * edge->a), b = merger.leader(2 * edge->b);
    if (var_of(a) == var_of(b)) continue;
    edge->decide(edge->cost < 0, merger);
    followed.push_back({node, edge});
  }
  meter.spend(Ticks{10} * nodes());
}

Adjacency::Adjacency(const SignedGraph& graph, Meter& meter)
    : starts_(graph.nodes() + 2), arcs_(2 * graph.edges.size()) {
  for (const Edge& edge : graph.edges) ++starts_[edge.a + 2], ++starts_[edge.b + 2];
  for (std::size_t i = 2; i < starts_.size(); ++i) starts_[i] += starts_[i - 1];
  for (int index = 0; index < count_of(graph.edges); ++index) {
    const Edge& edge = graph.edges[index];
    arcs_[starts_[edge.a + 1]++] = {edge.b, index};
    arcs_[starts_[edge.b + 1]++] = {edge.a, index};
    meter.spend(12);
  }
}

void Adjacency::put_heaviest_first(const SignedGraph& graph, Meter& meter) {
  const auto is_heavier = [&](Arc a, Arc b) {
    return graph.edges[a.edge].heft > graph.edges[b.edge].heft;
  };
  for (int node = 0; node < graph.nodes(); ++node) {
    std::sort(arcs_.begin() + starts_[node], arcs_.begin() + starts_[node + 1], is_heavier);
    meter.spend(20 * Ticks{starts_[node + 1] - starts_[node]});
  }
}

}  // namespace maxdpll::odd_cycle
