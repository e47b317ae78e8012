// Finds the vertices that a search must branch on, by showing that the others cannot beat a budget.
//
// A colour is a set of mutual neighbours with a price. An independent set meets a colour at most
// once, so if each vertex's colours pay for its weight, no such set weighs more than all the
// prices. Colours are built greedily on bitsets (San Segundo's BBMC) until the budget is spent. A
// vertex that is still unpaid is then assumed chosen: if unit propagation shows that some colours
// cannot all be met, their price pays for it (Li and Quan's MaxCLQ).
#pragma once

#include "params/clique.hpp"
#include "solvers/clique/uniform_colours.hpp"
#include "solvers/clique/weighted_colours.hpp"

namespace maxdpll::clique {

// No independent set of the candidates that avoids `branches` weighs more than the budget. Returns
// how much of the budget that needed.
template <class Colours, class W>
MAXDPLL_VECTORISED W find_branches(const Subgraph<W>& graph, Palette<W>& palette, Meter& meter,
                                   const Word* candidates, W budget, Word* branches) {
  Colours colours(graph, palette, meter);
  std::copy_n(candidates, colours.words(), branches);
  const W spent = colours.colour(branches, budget);
  if (graph.is_dense) return spent;
  const Ticks deadline = meter.spent() + kLongestPaying;
  int failures = 0;
  for (int i = 0; i < colours.words(); ++i) {
    for (Word left = branches[i]; left && failures < kMostPayingFailures; left &= left - 1) {
      const int vertex = 64 * i + lowest_bit(left);
      if (colours.pay_for(vertex, deadline)) {
        erase(branches, vertex);
      } else {
        ++failures;
      }
    }
  }
  return spent;
}

}  // namespace maxdpll::clique
