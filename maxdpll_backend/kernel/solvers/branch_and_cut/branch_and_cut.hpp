// Branch and cut on the linear relaxation of any formula.
#pragma once

#include "portfolio/standing.hpp"
#include "tree/brancher.hpp"

namespace maxdpll::branch_and_cut {

Bid bid(const Standing& now);

// Only unit clauses are soft.
template <class W>
std::unique_ptr<Brancher<W>> make_search(Context<W>& context);

}  // namespace maxdpll::branch_and_cut
