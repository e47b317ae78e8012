// Branch and bound on inconsistent subsets.
#pragma once

#include "portfolio/standing.hpp"
#include "tree/brancher.hpp"

namespace maxdpll::inconsistent_subsets {

Bid bid(const Standing& now);
Bid bid_for_iterative_bounding(const Standing& now);

template <class W>
bool fits(const Formula<W>& formula, Meter& meter);

template <class W>
std::unique_ptr<Brancher<W>> make_search(Context<W>& context);

}  // namespace maxdpll::inconsistent_subsets
