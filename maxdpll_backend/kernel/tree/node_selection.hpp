// When a depth-first walk should jump to the open node with the least bound.
//
// Jumps raise the bound of a tree that will not end, and they leave a part that holds no good model
// before it has been searched under a poor top (Achterberg's best-first search with plunging). Each
// starts from the root, so they get only a share of the time.
#pragma once

#include <algorithm>

#include "params/tree.hpp"

namespace maxdpll {

class NodeSelection {
 public:
  void note_node(Ticks ticks, bool is_jump) {
    searched_ += ticks;
    if (is_jump) ++jumps_, jump_ticks_ += ticks;
    if (++nodes_ < next_spell_) return;
    next_spell_ = static_cast<std::uint64_t>(params::tree::kSpellSpacing * nodes_);
    spell_end_ = searched_ + searched_ / params::tree::kInverseSpellShare;
  }

  // `height` is the walk's place in the gap, from 0 at the least open bound to 1 at the top. After
  // a jump, so many cubes would be open.
  bool wants_jump(double height, int open_cubes) const {
    using namespace params::tree;
    if (searched_ < spell_end_) return true;
    if (height <= kHighestPlunge || searched_ < kTicksBeforeJumps) return false;
    const double owed = jump_ticks_ * (1 + kRevisitedShare * open_cubes / std::max(jumps_, 1.0));
    return owed < kJumpShare * searched_;
  }

 private:
  std::uint64_t nodes_ = 0, next_spell_ = params::tree::kNodesBeforeSpells;
  Ticks searched_ = 0, spell_end_ = 0;
  double jumps_ = 0, jump_ticks_ = 0;
};

}  // namespace maxdpll
