// Tells which definitions a depth-first search still rests on, so that the others can be erased.
#pragma once

#include "util/types.hpp"

namespace maxdpll::proof {

class Levels {
 public:
  // The level nearest the root that uses a definition, or a depth of -1 if it stays for good.
  struct Use {
    int depth = 0;
    std::uint64_t level = 0;
  };

  void open() { levels_.push_back(++opened_); }
  void close() { levels_.pop_back(); }

  bool is_live(const Use& use) const {
    return use.depth < 0 || (use.depth < count_of(levels_) && levels_[use.depth] == use.level);
  }
  // It then lives until the last level closes, at least.
  void renew(Use& use) const {
    if (!is_live(use)) use = {count_of(levels_) - 1, levels_.empty() ? 0 : levels_.back()};
  }

 private:
  std::vector<std::uint64_t> levels_;  // a number for each, which no other level ever has
  std::uint64_t opened_ = 0;
};

}  // namespace maxdpll::proof
