// Large neighbourhood search: fixes most of a good model and solves the rest. It proves nothing.
#pragma once

#include "portfolio/standing.hpp"
#include "portfolio/subsolver.hpp"

namespace maxdpll::lns {

Bid bid(const Standing& now);

template <class W>
std::unique_ptr<Subsolver<W>> make(Context<W>& context);

}  // namespace maxdpll::lns
