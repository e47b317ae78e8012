// A set of small integers with constant-time insertion, removal and sampling.
#pragma once

#include "util/random.hpp"
#include "util/types.hpp"

namespace maxdpll {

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

// Visits all items, or if there are more than `most`, so many random ones.
template <class Visit>
void for_each_sampled(const SparseSet& set, int most, Random& random, Visit visit) {
  const int count = count_of(set.items());
  for (int i = 0; i < count && i < most; ++i)
    visit(count > most ? set.sample(random) : set.items()[i]);
}

}  // namespace maxdpll
