// The variables that cost something now, the one whose flip harms least for its saving first.
#pragma once

#include "util/types.hpp"

namespace maxdpll::local_search {

// A heap whose keys may be too high: only a rise has to be reported.
class Payers {
 public:
  struct Entry {
    double merit;
    std::int64_t flipped_at;
    Var variable;

    bool goes_before(const Entry& other) const {
      return merit != other.merit ? merit > other.merit : flipped_at < other.flipped_at;
    }
  };

  explicit Payers(int variables) : positions_(variables, kAbsent) {}

  bool empty() const { return heap_.empty(); }
  const Entry& first() const { return heap_[0]; }

  void raise(const Entry& entry) {
    int position = positions_[entry.variable];
    if (position == kAbsent) {
      position = count_of(heap_);
      heap_.push_back(entry);
    } else if (!entry.goes_before(heap_[position])) {
      return;
    }
    for (; position > 0 && entry.goes_before(heap_[(position - 1) / 2]);
         position = (position - 1) / 2)
      place(heap_[(position - 1) / 2], position);
    place(entry, position);
  }

  // The entry is of the same variable as the first.
  void lower_first(const Entry& entry) {
    int position = 0;
    for (int child = 1; child < count_of(heap_); child = 2 * position + 1) {
      child += child + 1 < count_of(heap_) && heap_[child + 1].goes_before(heap_[child]);
      if (!heap_[child].goes_before(entry)) break;
      place(heap_[child], position);
      position = child;
    }
    place(entry, position);
  }

  void drop_first() {
    positions_[heap_[0].variable] = kAbsent;
    const Entry last = heap_.back();
    heap_.pop_back();
    if (!heap_.empty()) lower_first(last);
  }

  void clear() {
    for (const Entry& entry : heap_) positions_[entry.variable] = kAbsent;
    heap_.clear();
  }

 private:
  static constexpr int kAbsent = -1;

  void place(const Entry& entry, int position) {
    heap_[position] = entry;
    positions_[entry.variable] = position;
  }

  std::vector<Entry> heap_;
  std::vector<int> positions_;
};

}  // namespace maxdpll::local_search
