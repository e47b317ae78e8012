// The cost function, as the cores found so far have rewritten it.
#pragma once

#include <algorithm>

#include "util/types.hpp"

namespace maxdpll::oll {

// The claim that at most `bound` of a totalizer's literals are false.
struct Count {
  int totalizer, bound;

  bool operator<(const Count& other) const {
    return std::pair(totalizer, bound) < std::pair(other.totalizer, other.bound);
  }
};

// A model costs at least `lower`, plus the weight of each literal that it falsifies. If it
// falsifies none and nothing is `owed`, it costs no more than `lower`. The owed counts have a
// weight but no literal yet: making them late keeps the SAT calls easy (Berg and Järvisalo, 2017).
template <class Weight>
class Objective {
 public:
  struct Entry {
    Lit literal;
    Weight weight;
  };

  bool has(Lit literal) const { return literal < count_of(places_) && places_[literal] >= 0; }
  const Weight& weight(Lit literal) const { return entries_[places_[literal]].weight; }

  // In the order in which they came.
  const std::vector<Entry>& entries() {
    if (std::exchange(has_gaps_, false)) {
      const auto is_gap = [](const Entry& entry) { return entry.literal == kNoLit; };
      entries_.erase(std::remove_if(entries_.begin(), entries_.end(), is_gap), entries_.end());
      for (int place = 0; place < count_of(entries_); ++place)
        places_[entries_[place].literal] = place;
    }
    return entries_;
  }

  // Adds a cost for falsifying the literal.
  void charge(Lit literal, const Weight& cost) {
    if (has(literal)) {
      entries_[places_[literal]].weight += cost;
      return;
    }
    if (literal >= count_of(places_)) places_.resize(literal + 1, -1);
    entries_.push_back({literal, cost});
    places_[literal] = count_of(entries_) - 1;
  }

  Weight remove(Lit literal) {
    Entry& entry = entries_[std::exchange(places_[literal], -1)];
    entry.literal = kNoLit;
    has_gaps_ = true;
    return entry.weight;
  }

  // One of the literals is false. Moves the least of their weights to `lower`, and returns it.
  Weight pay_for_one_of(Span<Lit> literals) {
    Weight least = weight(literals[0]);
    for (Lit literal : literals) least = std::min(least, weight(literal));
    for (Lit literal : literals) {
      if (least < weight(literal)) {
        entries_[places_[literal]].weight -= least;
      } else {
        remove(literal);
      }
    }
    lower += least;
    return least;
  }

  void rescale(const Weight& factor) {
    lower *= factor;
    entries();
    for (Entry& entry : entries_) entry.weight *= factor;
    for (auto& [count, debt] : owed) debt *= factor;
  }

  Weight lower = 0;
  std::map<Count, Weight> owed;

 private:
  std::vector<Entry> entries_;
  std::vector<int> places_;  // of each literal, or -1
  bool has_gaps_ = false;
};

}  // namespace maxdpll::oll
