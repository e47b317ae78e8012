// Branch and contract, for sparse max-cut, QUBO and spin glasses.
//
// Idea: unit and binary clauses are a signed graph. Its frustrated cycles bound the cost, and the
// edges that the bound or their own weight decides are contracted, which leaves a smaller graph.
// Invariant: a node's graph has an optimum of the formula, if the node has one below the top.
// Source: Barahona and Mahjoub (1986); Rehfeldt, Koch and Shinano (2023) for the reductions.
#pragma once

#include "base/method.hpp"

namespace maxdpll::cycles {

template <class W>
bool fits(const Formula<W>& formula, Meter& meter);

template <class W>
std::unique_ptr<Brancher<W>> make_search(Context<W>& context);

}  // namespace maxdpll::cycles
