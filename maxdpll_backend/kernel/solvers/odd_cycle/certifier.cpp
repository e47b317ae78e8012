#include "solvers/odd_cycle/certifier.hpp"

#include <array>

namespace maxdpll::odd_cycle {

using proof::Id;

// For each pair: twice its falsity, its literals and their difference add up to 2 or more.
template <class W>
Ties Certifier::first_ties(const Formula<W>& formula) {
  Ties ties;
  for (int node = 0; node <= formula.variables; ++node)
    ties.points.push_back(literal_of(node, true));
  first_arcs_.assign(ties.points.size(), -1);
  steps_.assign(ties.points.size(), -1);
  std::vector<std::pair<std::array<Id, 3>, Wide>> pairs;
  for (int index = 0; index < formula.clauses.size(); ++index) {
    const Span<Lit> clause = formula.clauses[index];
    if (formula.is_hard(index) || clause.size() != 2) continue;
    const Lit a = clause[0] + 2, b = clause[1] + 2;
    pairs.push_back({{proof_.falsity(clause).if_false, differences.implication(a, b),
                      differences.implication(b, a)},
                     formula.weights[index]});
  }
  proof::Sum sum(proof_.out);
  for (const auto& [premises, weight] : pairs) {
    const auto [paid, forth, back] = premises;
    proof::Writer& out = sum.begin_term();
    out.id(paid).id(forth) << "+ s";
    out.id(paid).id(back) << "+ s +";
    out.id(paid) << "+ 2 d";
    sum.end_term(weight);
  }
  ties.total = sum.finish();
  return ties;
}

Lit Certifier::equality(const Ties& ties, Lit a, Lit b) {
  return negated(differences.literal(point_of(ties, a), point_of(ties, b)));
}

// Returns the nodes, each after its parent.
std::vector<int> Certifier::hang(int nodes, const Merger& merger, Span<Follower> followers) {
  std::vector<int> first(nodes, -1), next, order;
  const std::vector<Lit>& ends = merger.merged();
  for (Lit end : ends) next.push_back(std::exchange(first[var_of(end)], count_of(next)));
  std::vector<std::uint8_t> follows(nodes);
  for (const Follower& each : followers) follows[each.node] = 1;
  places_.assign(nodes, {});
  for (int root = 0; root < nodes; ++root) {
    if (follows[root] || places_[root].root != kNoLit) continue;
    places_[root].root = literal_of(root, true);
    order.push_back(root);
    for (std::size_t at = order.size() - 1; at < order.size(); ++at) {
      for (int end = first[order[at]]; end >= 0; end = next[end]) {
        const Lit child = ends[end ^ 1], parent = ends[end] ^ (child & 1);
        if (places_[var_of(child)].root != kNoLit) continue;
        places_[var_of(child)] = {parent, places_[order[at]].root ^ (parent & 1)};
        order.push_back(var_of(child));
      }
    }
  }
  return order;
}

void Certifier::note_cycle(const Ties& ties, std::initializer_list<Lit> nodes, Wide factor) {
  points_.clear();
  for (Lit node : nodes) points_.push_back(point_of(ties, node));
  differences.note_cycle(points_, factor);
}

void Certifier::contract(Ties& ties, const std::vector<Edge>& edges, const Merger& merger,
                         Span<Follower> followers, const Contraction& moved) {
  const std::vector<int> order = hang(count_of(ties.points), merger, followers);
  for (const Edge& edge : edges) {
    // It costs unless these are equal.
    const Lit a = literal_of(edge.a, true), b = literal_of(edge.b, edge.cost > 0);
    Place &from = places_[edge.a], &to = places_[edge.b];
    if (from.root == (to.root ^ (b & 1)) || (from.parent == kNoLit && to.parent == kNoLit))
      continue;
    note_cycle(ties, {from.root, a, b, to.root ^ (b & 1)}, magnitude(edge.cost));
    from.load += magnitude(edge.cost);
    to.load += magnitude(edge.cost);
  }
  std::vector<Lit> points(ties.points.size() - merger.merges());
  for (auto node = order.rbegin(); node != order.rend(); ++node) {
    const auto [parent, root, load] = places_[*node];
    if (parent == kNoLit) {
      points[var_of(moved.nodes[*node])] = ties.points[*node] ^ (moved.nodes[*node] & 1);
      continue;
    }
    // It differs from the root only if it differs from its parent, or that does from the root.
    if (var_of(parent) != var_of(root))
      note_cycle(ties, {root, parent, literal_of(*node, true)}, load);
    places_[var_of(parent)].load += load;
    // Hard clauses are propagated along it.
    equality(ties, parent, literal_of(*node, true));
  }
  proof::Sum sum(proof_.out);
  differences.add_cycles(sum);
  sum.add(ties.total);
  ties = {std::move(points), path_.keep(sum.finish())};
}

// Either value of a node on the contradictory cycle propagates around it.
void Certifier::refute(const Ties& ties, const Merger& contradicted) {
  const std::vector<Lit>& ends = contradicted.merged();
  for (std::size_t at = 0; at < ends.size(); at += 2) equality(ties, ends[at], ends[at + 1]);
  const auto [a, b] = contradicted.contradiction();
  if (var_of(a) != var_of(b)) equality(ties, a, b);
  if (const Lit point = point_of(ties, a); var_of(point) != 0)
    path_.rule_out(differences.literal(literal_of(0, true), point));
}

// A contraction can join cycles, and one of them then has an odd number of edges that are cut where
// the clause is false. Its nodes go to `points_`, with the signs that they would have there.
void Certifier::find_simple_cycle(const std::vector<Edge>& edges, Span<Lit> closed_walk) {
  const auto tail_of = [&](int arc) {
    const Edge& edge = edges[var_of(closed_walk[arc / 2])];
    return arc % 2 == 0 ? edge.a : edge.b;
  };
  next_arcs_.clear();
  for (int arc = 0; arc < 2 * count_of(closed_walk); ++arc)
    next_arcs_.push_back(std::exchange(first_arcs_[tail_of(arc)], arc));
  is_walked_.assign(closed_walk.size(), 0);
  const auto back_to = [&](std::size_t size) {
    for (; points_.size() > size; points_.pop_back()) steps_[var_of(points_.back())] = -1;
  };
  points_.clear();
  int start = 0, first = 0;
  for (Lit here = kNoLit;;) {
    if (here == kNoLit) {
      while (is_walked_.at(start)) ++start;
      here = literal_of(tail_of(2 * start), true);
    }
    if ((first = steps_[var_of(here)]) >= 0) {
      if (points_[first] != here) break;
      back_to(first);
    }
    int& arc = first_arcs_[var_of(here)];
    while (arc >= 0 && is_walked_[arc / 2]) arc = next_arcs_[arc];
    if (arc < 0) {
      here = kNoLit;
      continue;
    }
    steps_[var_of(here)] = count_of(points_);
    points_.push_back(here);
    is_walked_[arc / 2] = 1;
    here = literal_of(tail_of(arc ^ 1), is_positive(here) == is_positive(closed_walk[arc / 2]));
  }
  for (Lit node : points_) steps_[var_of(node)] = -1;
  for (int arc = 0; arc < 2 * count_of(closed_walk); ++arc) first_arcs_[tail_of(arc)] = -1;
  points_.erase(points_.begin(), points_.begin() + first);
}

Id Certifier::derive(const Ties& ties, const SignedGraph& graph, const ClauseList& cycles,
                     const Certificate& certificate) {
  for (int cycle = 0; cycle < cycles.size(); ++cycle) {
    if (certificate.prices[cycle] == 0) continue;
    find_simple_cycle(graph.edges, cycles[cycle]);
    for (Lit& node : points_) node = point_of(ties, node);
    differences.note_cycle(points_, certificate.prices[cycle]);
  }
  proof::Sum sum(proof_.out);
  differences.add_cycles(sum);
  sum.add(ties.total, Wide{1} << certificate.fraction_bits);
  return sum.finish();
}

void Certifier::compare(Id bound, const Certificate& certificate, Wide top) {
  const Id below = proof_.below(top);
  path_.keep(proof_.add_up({{bound}, {below, Wide{2} << certificate.fraction_bits}}));
}

void Certifier::show(Id bound, const Certificate& certificate, Wide cost) {
  proof_.show(cost, [bound, bits = certificate.fraction_bits](proof::Sum& sum) {
    sum.scale(Wide{2} << bits);
    sum.add(bound);
  });
  proof_.erase(std::exchange(shown_, bound));
}

template Ties Certifier::first_ties(const Formula<Narrow>&);
template Ties Certifier::first_ties(const Formula<Wide>&);

}  // namespace maxdpll::odd_cycle
