// A search that learns linear inequalities from its conflicts.
#pragma once

#include "portfolio/standing.hpp"
#include "portfolio/subsolver.hpp"

namespace maxdpll::cutting_planes {

Bid bid(const Standing& now);

// Whether every weight and coefficient is small enough.
template <class W>
bool fits(const Formula<W>& formula, Meter& meter);

template <class W>
std::unique_ptr<Subsolver<W>> make(Context<W>& context);

}  // namespace maxdpll::cutting_planes
