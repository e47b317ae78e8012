// Branch and contract, for sparse max-cut, QUBO and spin glasses.
#pragma once

#include "portfolio/standing.hpp"
#include "tree/brancher.hpp"

namespace maxdpll::odd_cycle {

Bid bid(const Standing& now);

template <class W>
bool fits(const Formula<W>& formula, Meter& meter);

template <class W>
std::unique_ptr<Brancher<W>> make_search(Context<W>& context);

}  // namespace maxdpll::odd_cycle
