// Finds good models fast and proves nothing.
#pragma once

#include "portfolio/standing.hpp"
#include "portfolio/subsolver.hpp"

namespace maxdpll::local_search {

Bid bid(const Standing& now);
Bid bid_for_row_weighting(const Standing& now);

// Its formula has a linear cost.
template <class W>
std::unique_ptr<Subsolver<W>> make_row_weighting(Context<W>& context);

template <class W>
std::unique_ptr<Subsolver<W>> make_local_search(Context<W>& context);

}  // namespace maxdpll::local_search
