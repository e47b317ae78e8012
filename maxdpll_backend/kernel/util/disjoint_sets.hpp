// Union-find with path halving.
#pragma once

#include <algorithm>
#include <numeric>

#include "util/types.hpp"

namespace maxdpll {

class DisjointSets {
 public:
  explicit DisjointSets(int count) : parents_(count), count_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }
  int count() const { return count_; }
  // The least member of its set.
  int find(int item) {
    while (parents_[item] != item) {
      parents_[item] = parents_[parents_[item]];
      item = parents_[item];
    }
    return item;
  }
  void join(int a, int b) {
    a = find(a);
    b = find(b);
    count_ -= a != b;
    parents_[std::max(a, b)] = std::min(a, b);
  }

 private:
  std::vector<int> parents_;
  int count_;
};

}  // namespace maxdpll
