// Branch and cut on the linear relaxation of any formula.
#pragma once

#include "tree/brancher.hpp"

namespace maxdpll::branch_and_cut {

// Only unit clauses are soft.
template <class W>
std::unique_ptr<Brancher<W>> make_search(Context<W>& context);

}  // namespace maxdpll::branch_and_cut
