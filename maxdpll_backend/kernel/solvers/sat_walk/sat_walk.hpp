// Solution-improving SAT search: finds better models near the best one, and proves no optimum.
#pragma once

#include "portfolio/standing.hpp"
#include "portfolio/subsolver.hpp"

namespace maxdpll::sat_walk {

Bid bid(const Standing& now);

// Its formula has a linear cost.
template <class W>
std::unique_ptr<Subsolver<W>> make(Context<W>& context);

}  // namespace maxdpll::sat_walk
