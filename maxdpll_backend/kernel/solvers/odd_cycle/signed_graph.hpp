// Unit and binary clauses as a graph whose edges cost something when they are cut.
#pragma once

#include <algorithm>

#include "util/meter.hpp"

namespace maxdpll::odd_cycle {

// Which nodes are on the same side, and which on opposite sides. A node's literal is its side.
class Merger {
 public:
  explicit Merger(int nodes) : leaders_(nodes) {
    for (int node = 0; node < nodes; ++node) leaders_[node] = literal_of(node, true);
  }

  // The literal that equals this one, of the lowest node that it is merged with.
  Lit leader(Lit literal) {
    for (Lit next; var_of(next = above(literal)) != var_of(literal); literal = above(literal))
      leaders_[var_of(literal)] = above(next) ^ (literal & 1);
    return literal;
  }
  // Makes the two equal.
  void merge(Lit one, Lit other) {
    Lit a = leader(one), b = leader(other);
    if (a == negated(b)) contradiction_ = {one, other};
    if (var_of(a) == var_of(b)) return;
    if (a > b) std::swap(a, b);
    leaders_[var_of(b)] = a ^ (b & 1);
    merged_.insert(merged_.end(), {one, other});
  }
  int merges() const { return count_of(merged_) / 2; }
  // The two literals of each merge that joined two trees.
  const std::vector<Lit>& merged() const { return merged_; }
  bool is_contradicted() const { return contradiction_.first != kNoLit; }
  std::pair<Lit, Lit> contradiction() const { return contradiction_; }

 private:
  Lit above(Lit literal) const { return leaders_[var_of(literal)] ^ (literal & 1); }

  std::vector<Lit> leaders_, merged_;
  std::pair<Lit, Lit> contradiction_{kNoLit, kNoLit};
};

struct Edge {
  Wide cost;  // of cutting it, which may be negative
  int a, b;
  float heft;  // the size of its cost, had the edges that it stands for not cancelled out
  int name;    // of one of those, for the owner's use

  void decide(bool is_cut, Merger& merger) const {
    merger.merge(literal_of(a, true), literal_of(b, !is_cut));
  }
};

struct Follower {
  int node;
  const Edge* edge;
};

// Where a contraction took each node and edge. An edge's literal says that it is cut.
struct Contraction {
  static constexpr Lit kCut = -2, kUncut = -1;  // each is the other's negation
  std::vector<Lit> nodes, edges;
};

// Node 0 stands for "true". Values are twice the formula's costs, which makes them whole.
class SignedGraph {
 public:
  explicit SignedGraph(int nodes = 1) : is_pinned(nodes) {}

  int nodes() const { return count_of(is_pinned); }
  // It costs `weight` unless the two literals of nodes are equal.
  void prefer_equal(Lit a, Lit b, Wide weight, int name);
  Wide value(const Model& sides) const;
  // Any two values differ by a multiple of this.
  Wide granularity(Meter& meter) const;

  // Also joins parallel edges.
  Contraction contract(Merger& merger, Meter& meter);
  // A node follows an edge that outweighs all its others: changing sides could only gain. Without
  // `with_ties` that keeps every optimum, and otherwise at least one.
  void follow_dominant_edges(bool with_ties, Merger& merger, std::vector<Follower>& followed,
                             Meter& meter) const;

  std::vector<Edge> edges;
  Wide constant = 0;
  std::vector<std::uint8_t> is_pinned;  // something outside the graph cares about its side
};

// The edges at each node.
class Adjacency {
 public:
  struct Arc {
    int head, edge;
  };

  Adjacency(const SignedGraph& graph, Meter& meter);
  Span<Arc> operator[](int node) const {
    return {arcs_.data() + starts_[node], arcs_.data() + starts_[node + 1]};
  }
  void put_heaviest_first(const SignedGraph& graph, Meter& meter);

 private:
  std::vector<int> starts_;
  std::vector<Arc> arcs_;
};

inline Wide magnitude(Wide cost) { return cost < 0 ? -cost : cost; }

}  // namespace maxdpll::odd_cycle
