// A cut near a relaxation's point: the surest edges that form a forest, then single moves.
#pragma once

#include <cmath>

#include "params/odd_cycle.hpp"
#include "solvers/odd_cycle/relaxation.hpp"

namespace maxdpll::odd_cycle {

inline Model rounded_cut(const SignedGraph& graph, const Relaxation& relaxation,
                         const Certificate& certificate, Meter& meter) {
  std::vector<int> first(kSurenessRanks, -1), next(graph.edges.size());
  const double unit = std::ldexp(1.0, -certificate.fraction_bits);
  double heft = 0;
  for (const Edge& edge : graph.edges) heft += edge.heft;
  heft = std::max(heft, 1.0) / graph.nodes();
  for (int edge = 0; edge < count_of(next); ++edge) {
    const double lean = relaxation.lean(edge);
    const double support =
        (lean > 0 ? -unit : unit) * static_cast<double>(certificate.reduced[edge]);
    const double sureness =
        std::abs(lean) + (support > 0 ? std::sqrt(support / (support + heft)) / 2 : 0);
    const int rank =
        sureness < 1 ? static_cast<int>(sureness * kSurenessRanks) : kSurenessRanks - 1;
    next[edge] = std::exchange(first[rank], edge);
    meter.spend(20);
  }
  Merger merger(graph.nodes());
  for (int rank = kSurenessRanks; rank-- > 0;) {
    for (int edge = first[rank]; edge >= 0 && merger.merges() + 1 < graph.nodes();
         edge = next[edge]) {
      graph.edges[edge].decide(relaxation.lean(edge) > 0, merger);
      meter.spend(25);
    }
  }
  Model sides(graph.nodes());
  for (int node = 0; node < graph.nodes(); ++node)
    sides[node] = is_positive(merger.leader(literal_of(node, true)));
  return sides;
}

// Moves one node at a time while that gains. Node 0 ends up true.
inline void descend(const SignedGraph& graph, const Adjacency& adjacency, Model& sides,
                    Meter& meter) {
  std::vector<Wide> gains(graph.nodes());
  for (const Edge& edge : graph.edges) {
    const Wide gain = sides[edge.a] != sides[edge.b] ? edge.cost : -edge.cost;
    gains[edge.a] += gain;
    gains[edge.b] += gain;
    meter.spend(8);
  }
  for (int pass = 0, moves = 1; pass < kMostDescentPasses && std::exchange(moves, 0) > 0; ++pass) {
    for (int node = 0; node < graph.nodes(); ++node) {
      meter.spend(2);
      if (gains[node] <= 0 || graph.is_pinned[node]) continue;
      ++moves;
      sides[node] ^= 1;
      gains[node] = -gains[node];
      for (const auto [head, edge] : adjacency[node])
        gains[head] += (sides[head] != sides[node] ? 2 : -2) * graph.edges[edge].cost;
      meter.spend(10 * adjacency[node].size());
    }
  }
  if (!sides[0])
    for (std::uint8_t& side : sides) side ^= 1;
}

// Starts from `base`, and moves whole regions in which the two cuts agree on every edge. On a
// lattice that takes the better of the two in each place.
inline Model crossed(SignedGraph graph, const Model& base, const Model& other, Meter& meter) {
  Merger merger(graph.nodes());
  for (const Edge& edge : graph.edges) {
    const bool is_cut = base[edge.a] != base[edge.b];
    if (is_cut == (other[edge.a] != other[edge.b])) edge.decide(is_cut, merger);
    meter.spend(15);
  }
  const std::vector<Lit> places = graph.contract(merger, meter).nodes;
  Model regions(graph.nodes()), sides(places.size());
  for (int node = 0; node < count_of(places); ++node)
    make_true(regions, places[node] ^ !base[node]);
  descend(graph, Adjacency(graph, meter), regions, meter);
  for (int node = 0; node < count_of(places); ++node) sides[node] = holds(regions, places[node]);
  return sides;
}

}  // namespace maxdpll::odd_cycle
