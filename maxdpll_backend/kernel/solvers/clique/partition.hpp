// A partition of a graph into few cliques. An independent set has at most one vertex of each.
#pragma once

#include <algorithm>

#include "formula/clause_list.hpp"
#include "params/clique.hpp"
#include "util/bits.hpp"
#include "util/random.hpp"

namespace maxdpll::clique {

class Partition {
 public:
  // Greedily. With care, a clique first takes the vertices that have the most neighbours among
  // those that could join it.
  Partition(const BitMatrix& neighbours, Bits left, bool with_care, Meter& meter)
      : neighbours_(neighbours), meter_(meter) {
    const int words = neighbours.words();
    std::vector<std::pair<int, int>> ranked;
    for (int first; (first = first_member(left.data(), words)) >= 0; cliques_.end_clause()) {
      Bits fitting = left;
      const auto take = [&](int vertex) {
        cliques_.push_literal(vertex);
        erase(left.data(), vertex);
        intersect(fitting.data(), neighbours[vertex], words);
        meter.spend(30 + words);
      };
      take(first);
      ranked.clear();
      for_each_member(fitting.data(), words, [&](int vertex) {
        const Word* row = neighbours[vertex];
        ranked.emplace_back(with_care ? -count_common(row, fitting.data(), words) : 0, vertex);
      });
      meter.spend(ranked.size() * (with_care ? 40 + 3 * words : 4));
      if (with_care) std::sort(ranked.begin(), ranked.end());
      for (const auto& [rank, vertex] : ranked)
        if (has(fitting.data(), vertex)) take(vertex);
    }
  }

  const ClauseList& cliques() const { return cliques_; }

  // Culberson's iterated greedy: taken clique by clique, the vertices never need more cliques.
  void reshuffle(Random& random) {
    const int words = neighbours_.words();
    std::vector<int> order(cliques_.size());
    for (int i = 0; i < count_of(order); ++i) order[i] = count_of(order) - 1 - i;
    const int kind = random.below(kReshuffles);
    for (int i = 1; kind < kRandomReshuffles && i < count_of(order); ++i)
      std::swap(order[i], order[random.below(i + 1)]);
    if (kind >= kReshuffles - kSortedReshuffles)
      std::stable_sort(order.begin(), order.end(),
                       [&](int a, int b) { return cliques_[a].size() > cliques_[b].size(); });
    fitting_.clear();
    members_.resize(order.size());
    int count = 0;
    for (int clique : order) {
      for (int vertex : cliques_[clique]) {
        int home = 0;
        while (home < count && !has(&fitting_[home * words], vertex)) ++home;
        if (home == count) {
          members_[count++].clear();
          fitting_.resize(count * words, ~Word{0});
        }
        members_[home].push_back(vertex);
        intersect(&fitting_[home * words], neighbours_[vertex], words);
        meter_.spend(25 + home + words);
      }
    }
    cliques_.truncate(0);
    for (int clique = 0; clique < count; ++clique) cliques_.add(members_[clique]);
  }

 private:
  const BitMatrix& neighbours_;
  Meter& meter_;
  ClauseList cliques_;
  Bits fitting_;  // for each new clique, the vertices that could join it
  std::vector<std::vector<int>> members_;
};

}  // namespace maxdpll::clique
