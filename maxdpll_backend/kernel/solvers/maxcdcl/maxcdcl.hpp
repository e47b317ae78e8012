// Branch and bound with clause learning.
#pragma once

#include "portfolio/standing.hpp"
#include "portfolio/subsolver.hpp"

namespace maxdpll::maxcdcl {

Bid bid(const Standing& now);

template <class W>
std::unique_ptr<Subsolver<W>> make_maxcdcl(Context<W>& context);

}  // namespace maxdpll::maxcdcl
