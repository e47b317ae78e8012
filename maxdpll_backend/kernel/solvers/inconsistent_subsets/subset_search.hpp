// Branch and bound on inconsistent subsets.
#pragma once

#include "tree/brancher.hpp"

namespace maxdpll::inconsistent_subsets {

template <class W>
bool fits(const Formula<W>& formula, Meter& meter);

template <class W>
std::unique_ptr<Brancher<W>> make_search(Context<W>& context);

}  // namespace maxdpll::inconsistent_subsets
