// A formula that falls apart: each connected component is a job of its own.
#pragma once

#include "portfolio/method.hpp"

namespace maxdpll::components {

Bid bid(const Standing& now);

template <class W>
std::unique_ptr<Subsolver<W>> make(Context<W>& context);

}  // namespace maxdpll::components
