#include "graphs/neighbourhoods.hpp"

#include <algorithm>

#include "params/graphs.hpp"

namespace maxdpll::graphs {
namespace {

constexpr int kOutside = -1;

// The reverse of removing a node of least degree again and again (Batagelj and Zaversnik, 2003).
Items densest_first(const Gains& gains, const Buckets<Item>& neighbours) {
  const int nodes = count_of(gains);
  std::vector<int> degree(nodes), position(nodes);
  for (Item node = 0; node < nodes; ++node) degree[node] = count_of(neighbours[node]);
  const int largest = *std::max_element(degree.begin(), degree.end());
  const Buckets<Item> by_degree(largest + 1, [&](auto add) {
    for (Item node = 1; node < nodes; ++node)
      if (gains[node] > 0) add(degree[node], node);
  });
  Items order;
  std::vector<int> first;  // for each degree, the first position with at least so much
  for (int count = 0; count <= largest; ++count) {
    first.push_back(count_of(order));
    for (Item node : by_degree[count]) {
      position[node] = count_of(order);
      order.push_back(node);
    }
  }
  for (int at = 0; at < count_of(order); ++at) {
    for (Item other : neighbours[order[at]]) {
      if (position[other] <= at) continue;
      int& boundary = first[degree[other]--];
      boundary = std::max(boundary, at + 1);
      const Item displaced = order[boundary++];
      std::swap(order[position[displaced]], order[position[other]]);
      std::swap(position[displaced], position[other]);
    }
  }
  std::reverse(order.begin(), order.end());
  return order;
}

Buckets<Item> earlier_neighbours(const Gains& gains, const ClauseList& edges, Items& order) {
  const Buckets<Item> neighbours(gains.size(), [&](auto add) {
    for (int index = 0; index < edges.size(); ++index) {
      const Item one = edges[index][0], other = edges[index][1];
      if (one == other || gains[one] <= 0 || gains[other] <= 0) continue;
      add(one, other);
      add(other, one);
    }
  });
  order = densest_first(gains, neighbours);
  return Buckets<Item>(gains.size(), [&](auto add) {
    std::vector<bool> is_passed(gains.size());
    for (Item node : order) {
      is_passed[node] = true;
      for (Item other : neighbours[node])
        if (!is_passed[other]) add(other, node);
    }
  });
}

}  // namespace

// While it lasts, `place_` has the position of each of these nodes, and kOutside for all others.
class Neighbourhoods::Among {
 public:
  Among(Neighbourhoods& graph, const Items& nodes) : place_(graph.place_), nodes_(nodes) {
    for (int at = 0; at < count_of(nodes); ++at) place_[nodes[at]] = at;
  }
  ~Among() {
    for (Item node : nodes_) place_[node] = kOutside;
  }

 private:
  std::vector<int>& place_;
  const Items& nodes_;
};

Neighbourhoods::Neighbourhoods(Gains gains, const ClauseList& edges)
    : gains_(std::move(gains)),
      earlier_(earlier_neighbours(gains_, edges, order_)),
      place_(gains_.size(), kOutside) {}

Items Neighbourhoods::greedy_clique(int most_starts) {
  Items starts = order_;
  std::vector<Narrow> reach(gains_);
  for (Item node : order_)
    for (Item other : earlier_[node]) reach[node] += gains_[other];
  const auto last = starts.begin() + std::min(most_starts, count_of(starts));
  std::partial_sort(starts.begin(), last, starts.end(), [&](Item a, Item b) {
    return std::pair(reach[a], b) > std::pair(reach[b], a);
  });
  starts.erase(last, starts.end());

  Items best;
  Narrow best_gain = 0;
  const auto grow = [&](Items clique, const Items& candidates) {
    const Buckets<int> neighbours = edges_among(candidates);
    std::vector<int> ranking;
    std::vector<int> joined(candidates.size(), count_of(clique));  // to so many of the clique
    for (int at = 0; at < count_of(candidates); ++at) ranking.push_back(at);
    std::stable_sort(ranking.begin(), ranking.end(),
                     [&](int a, int b) { return gains_[candidates[a]] > gains_[candidates[b]]; });
    for (int at : ranking) {
      if (joined[at] < count_of(clique)) continue;
      clique.push_back(candidates[at]);
      for (int other : neighbours[at]) ++joined[other];
    }
    Narrow gain = 0;
    for (Item node : clique) gain += gains_[node];
    if (gain > best_gain) best = clique, best_gain = gain;
  };
  if (most_starts > 0) grow({}, order_);
  work_ = 0;
  for (Item node : starts)
    if (work_ < kWorkPerCall) grow({node}, Items(earlier_[node].begin(), earlier_[node].end()));
  return best;
}

Items Neighbourhoods::dense_end(Narrow needed, int missing_per_edge) {
  order_ = peeled(order_, needed);
  const Among among(*this, order_);
  std::int64_t edges = 0, count = 0;
  for (Item node : order_) {
    for (Item other : earlier_[node]) edges += place_[other] != kOutside;
    ++count;
    if (count * (count - 1) / 2 - edges <= missing_per_edge * edges) next_ = count;
  }
  return Items(order_.begin(), order_.begin() + next_);
}

Items Neighbourhoods::next(Narrow needed) {
  for (work_ = 0; !is_done() && work_ < kWorkPerCall; work_ += 100) {
    const Item node = order_[next_++];
    const Narrow rest = needed - gains_[node];
    Items part = peeled(Items(earlier_[node].begin(), earlier_[node].end()), rest);
    if (colouring_bound(part) <= rest) continue;
    part.insert(part.begin(), node);
    return part;
  }
  return {};
}

Narrow Neighbourhoods::bound_on_rest() const {
  Narrow bound = 0;
  for (std::size_t at = next_; at < order_.size(); ++at) {
    Narrow reach = gains_[order_[at]];
    for (Item other : earlier_[order_[at]]) reach += gains_[other];
    bound = std::max(bound, reach);
  }
  return bound;
}

ClauseList Neighbourhoods::apart(const Items& nodes) {
  const Buckets<int> neighbours = edges_among(nodes);
  ClauseList pairs;
  std::vector<int> joined_to(nodes.size(), -1);
  for (int at = 0; at < count_of(nodes); ++at) {
    for (int other : neighbours[at]) joined_to[other] = at;
    for (int other = 0; other < at; ++other) {
      const Item pair[] = {other + 1, at + 1};
      if (joined_to[other] != at) pairs.add({pair, pair + 2});
    }
  }
  return pairs;
}

Items Neighbourhoods::peeled(const Items& nodes, Narrow needed) {
  const Buckets<int> neighbours = edges_among(nodes);
  std::vector<Narrow> reach;
  std::vector<int> doomed;
  for (int at = 0; at < count_of(nodes); ++at) {
    reach.push_back(gains_[nodes[at]]);
    for (int other : neighbours[at]) reach[at] += gains_[nodes[other]];
    if (reach[at] <= needed) doomed.push_back(at);
  }
  for (std::size_t i = 0; i < doomed.size(); ++i)
    for (int other : neighbours[doomed[i]])
      if (reach[other] > needed && (reach[other] -= gains_[nodes[doomed[i]]]) <= needed)
        doomed.push_back(other);
  Items kept;
  for (int at = 0; at < count_of(nodes); ++at)
    if (reach[at] > needed) kept.push_back(nodes[at]);
  return kept;
}

Narrow Neighbourhoods::colouring_bound(const Items& nodes) {
  const Among among(*this, nodes);
  std::vector<int> colours, barred_for;
  std::vector<Narrow> heaviest;
  Narrow bound = 0;
  for (int at = 0; at < count_of(nodes); ++at) {
    for (Item other : earlier_[nodes[at]])
      if (place_[other] != kOutside) barred_for[colours[place_[other]]] = at;
    int colour = 0;
    while (colour < count_of(heaviest) && barred_for[colour] == at) ++colour;
    if (colour == count_of(heaviest)) heaviest.push_back(0), barred_for.push_back(-1);
    colours.push_back(colour);
    const Narrow rise = std::max<Narrow>(gains_[nodes[at]] - heaviest[colour], 0);
    heaviest[colour] += rise;
    bound += rise;
  }
  return bound;
}

// For each position among the nodes, those of its neighbours.
Buckets<int> Neighbourhoods::edges_among(const Items& nodes) {
  const Among among(*this, nodes);
  return Buckets<int>(nodes.size(), [&](auto add) {
    for (int at = 0; at < count_of(nodes); ++at) {
      work_ += earlier_[nodes[at]].size();
      for (Item other : earlier_[nodes[at]]) {
        if (place_[other] == kOutside) continue;
        add(at, place_[other]);
        add(place_[other], at);
      }
    }
  });
}

}  // namespace maxdpll::graphs
