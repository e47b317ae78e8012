// Finds good models fast and proves nothing.
#pragma once

#include "portfolio/subsolver.hpp"

namespace maxdpll::local_search {

template <class W>
std::unique_ptr<Subsolver<W>> make_local_search(Context<W>& context);

}  // namespace maxdpll::local_search
