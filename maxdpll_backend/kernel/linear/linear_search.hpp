// Branch and cut on the linear relaxation of any formula. A simplex method in floating point only
// proposes: nodes are closed by prices that `price_bound.hpp` checks in whole numbers, and cuts are
// derived in whole numbers too. Hard constraints are propagated exactly, beside the relaxation.
#pragma once

#include "base/method.hpp"

namespace maxdpll::linear {

// Only unit clauses are soft.
template <class W>
std::unique_ptr<Brancher<W>> make_search(Context<W>& context);

}  // namespace maxdpll::linear
