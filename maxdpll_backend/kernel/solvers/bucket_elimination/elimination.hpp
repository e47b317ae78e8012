// Max-DP over tables.
#pragma once

#include "portfolio/standing.hpp"
#include "portfolio/subsolver.hpp"

namespace maxdpll::bucket_elimination {

Bid bid(const Standing& now);

// Its forecast has "width", "ticks" and "bytes" for the best ordering so far, and the limits
// "most_width" and "most_bytes". It is empty until there is an ordering.
template <class W>
std::unique_ptr<Subsolver<W>> make_elimination(Context<W>& context);

}  // namespace maxdpll::bucket_elimination
