// SplitMix64 (Steele, Lea and Flood). Unlike <random>'s distributions, it gives the same numbers
// with every standard library.
#pragma once

#include <cstdint>

namespace maxdpll {

class Random {
 public:
  explicit Random(std::uint64_t seed = 1) : state_(seed) {}
  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9E3779B97F4A7C15ULL;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL;
    return bits ^ (bits >> 31);
  }
  // From 0 to count - 1.
  int below(int count) { return static_cast<int>(((next() >> 32) * count) >> 32); }
  // In [0, 1).
  double fraction() { return static_cast<double>(next() >> 11) * 0x1p-53; }

 private:
  std::uint64_t state_;
};

}  // namespace maxdpll
