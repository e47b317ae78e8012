// 1, 1, 2, 1, 1, 2, 4, ...: the restarts of Luby, Sinclair and Zuckerman, by Knuth's reluctant
// doubling.
#pragma once

#include <cstdint>

namespace maxdpll {

class Luby {
 public:
  std::int64_t value() const { return value_; }
  void advance() {
    const bool starts_again = (round_ & -round_) == value_;
    round_ += starts_again;
    value_ = starts_again ? 1 : 2 * value_;
  }

 private:
  std::int64_t round_ = 1, value_ = 1;
};

}  // namespace maxdpll
