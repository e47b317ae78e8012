// Finds good models fast and proves nothing.
#pragma once

#include "portfolio/standing.hpp"
#include "portfolio/subsolver.hpp"

namespace maxdpll::local_search {

Bid bid(const Standing& now);

template <class W>
std::unique_ptr<Subsolver<W>> make_local_search(Context<W>& context);

}  // namespace maxdpll::local_search
