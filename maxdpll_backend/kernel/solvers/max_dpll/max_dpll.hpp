// The paper's Max-DPLL-1 to Max-DPLL-4.
#pragma once

#include "portfolio/standing.hpp"
#include "tree/brancher.hpp"

namespace maxdpll::max_dpll {

Bid bid(const Standing& now);

template <class W>
std::unique_ptr<Brancher<W>> make_max_dpll_at(Context<W>& context, int level);

template <class W, int Level>
std::unique_ptr<Brancher<W>> make_max_dpll(Context<W>& context) {
  return make_max_dpll_at(context, Level);
}

}  // namespace maxdpll::max_dpll
