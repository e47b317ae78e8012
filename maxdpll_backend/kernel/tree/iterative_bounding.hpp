// Raises the lower bound where a tree will not end. A depth-first search learns little about the
// bound until it does, so this one is searched to its end under a series of rising tops.
#pragma once

#include "tree/brancher.hpp"

namespace maxdpll {

template <class W>
std::unique_ptr<Subsolver<W>> make_bounding_search(MakeBrancher<W> make, Context<W>& context);

template <class W, MakeBrancher<W> Make>
std::unique_ptr<Subsolver<W>> make_iterative_bounding(Context<W>& context) {
  return make_bounding_search(Make, context);
}

}  // namespace maxdpll
