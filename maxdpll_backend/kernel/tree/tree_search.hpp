// Runs a Brancher to completion on one or more threads, which take work from each other.
#pragma once

#include "tree/brancher.hpp"

namespace maxdpll {

// The calling thread is one of them, and the only one whose meter is `context`'s.
template <class W>
std::unique_ptr<Subsolver<W>> make_tree_search(MakeBrancher<W> make, Context<W>& context);

}  // namespace maxdpll
