// Core-guided search, as a method of the portfolio.
#pragma once

#include "portfolio/method.hpp"

namespace maxdpll::oll {

Bid bid(const Standing& now);

template <class W>
std::unique_ptr<Subsolver<W>> make(Context<W>& context);

}  // namespace maxdpll::oll
