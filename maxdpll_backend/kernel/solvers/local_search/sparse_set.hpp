// A set of small integers with constant-time insertion, removal and sampling.
#pragma once

#include "util/random.hpp"
#include "util/types.hpp"

namespace maxdpll::local_search {

class SparseSet {
 public:
  explicit SparseSet(int universe) : positions_(universe, kAbsent) {}

  const std::vector<int>& items() const { return items_; }
  bool empty() const { return items_.empty(); }
  bool contains(int item) const { return positions_[item] != kAbsent; }
  int sample(Random& random) const { return items_[random.below(count_of(items_))]; }

  void insert(int item) {
    if (contains(item)) return;
    positions_[item] = count_of(items_);
    items_.push_back(item);
  }
  // The item must be present.
  void erase(int item) {
    const int last = items_.back();
    items_[positions_[item]] = last;
    positions_[last] = positions_[item];
    positions_[item] = kAbsent;
    items_.pop_back();
  }
  void clear() {
    for (int item : items_) positions_[item] = kAbsent;
    items_.clear();
  }

 private:
  static constexpr int kAbsent = -1;
  std::vector<int> items_;
  std::vector<int> positions_;
};

}  // namespace maxdpll::local_search
