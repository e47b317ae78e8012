// Maximum cut. `gains` is indexed by edge, and no edge is a self-loop.
#pragma once

#include "graphs/items.hpp"
#include "params/graphs.hpp"

namespace maxdpll::graphs {

// A clause for each edge, and then its mirror for each. An edge on the wrong side of its sign
// falsifies exactly one of its two.
inline ClauseList cut_clauses(const Gains& gains, const ClauseList& edges) {
  ClauseList clauses;
  clauses.reserve(2 * gains.size(), 4 * gains.size());
  for (int sign : {1, -1}) {
    for (int index = 0; index < edges.size(); ++index) {
      clauses.push_literal(sign * edges[index][0]);
      clauses.push_literal((gains[index] < 0 ? -sign : sign) * edges[index][1]);
      clauses.end_clause();
    }
  }
  return clauses;
}

// One side's nodes, and the edges that cross.
using Cut = std::pair<Items, std::vector<int>>;

// The cut at the start, and after a few passes of moves that pay.
inline std::vector<Cut> improved_cut(int nodes, const Gains& gains, const ClauseList& edges,
                                     const Items& start) {
  struct Arc {
    Item to;
    float gain;
  };
  const Buckets<Arc> arcs(nodes + 1, [&](auto add) {
    for (int index = 0; index < edges.size(); ++index)
      for (int end : {0, 1})
        add(edges[index][end], Arc{edges[index][1 - end], static_cast<float>(gains[index])});
  });
  std::vector<std::int8_t> side(nodes + 1, -1);
  for (Item node : start) side[node] = 1;
  std::vector<Cut> cuts;
  const auto record = [&] {
    auto& [chosen, crossing] = cuts.emplace_back();
    for (Item node = 1; node <= nodes; ++node)
      if (side[node] > 0) chosen.push_back(node);
    for (int index = 0; index < edges.size(); ++index)
      if (side[edges[index][0]] != side[edges[index][1]]) crossing.push_back(index);
  };
  record();
  for (int pass = 0; pass < kCutPasses; ++pass) {
    for (Item node = 1; node <= nodes; ++node) {
      double pull = 0;
      for (const Arc& arc : arcs[node]) pull += side[arc.to] * arc.gain;
      if (pull * side[node] > 0) side[node] = -side[node];
    }
  }
  record();
  return cuts;
}

}  // namespace maxdpll::graphs
