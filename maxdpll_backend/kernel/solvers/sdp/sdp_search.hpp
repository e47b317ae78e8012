// Max-DPLL with a semidefinite bound on the unit and binary clauses, for Max-2-SAT and max-cut.
#pragma once

#include "portfolio/standing.hpp"
#include "tree/brancher.hpp"

namespace maxdpll::sdp {

Bid bid(const Standing& now);

template <class W>
bool fits(const Formula<W>& formula, Meter& meter);

template <class W>
std::unique_ptr<Brancher<W>> make_search(Context<W>& context);

}  // namespace maxdpll::sdp
