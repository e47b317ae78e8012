// Makes a Brancher a method of the portfolio: it adds pausing, the global bound, lanes and cubes.
#pragma once

#include "tree/brancher.hpp"

namespace maxdpll {

template <class W>
std::unique_ptr<Subsolver<W>> make_tree_search(MakeBrancher<W> make, Context<W>& context);

template <class W, MakeBrancher<W> Make>
std::unique_ptr<Subsolver<W>> make_tree(Context<W>& context) {
  return make_tree_search(Make, context);
}

}  // namespace maxdpll
