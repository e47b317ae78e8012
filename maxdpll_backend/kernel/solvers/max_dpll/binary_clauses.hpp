// The binary clauses of a node, which are also its implication graph.
#pragma once

#include <algorithm>

#include "solvers/max_dpll/literal_lists.hpp"

namespace maxdpll::max_dpll {

// Clauses leave in the reverse order of their arrival, so the hash table needs no tombstones.
class BinaryClauses {
 public:
  static constexpr int kAbsent = -1;
  struct Neighbour {
    Lit other;
    int clause;
  };

  BinaryClauses(int variables, std::size_t expected) : neighbours_(variables) {
    std::size_t slots = 64;
    while (slots < 4 * expected) slots *= 2;
    slots_.assign(slots, kAbsent);
  }

  int size() const { return count_of(pairs_); }
  std::pair<Lit, Lit> operator[](int clause) const { return pairs_[clause]; }
  Span<Neighbour> with(Lit literal) const { return neighbours_[literal]; }
  int find(Lit a, Lit b) const { return slots_[slot_of(std::minmax(a, b))]; }

  int push(Lit a, Lit b) {
    if (3 * pairs_.size() > slots_.size()) grow();
    const int clause = size();
    pairs_.push_back(std::minmax(a, b));
    slots_[slot_of(pairs_.back())] = clause;
    neighbours_.push(a, {b, clause});
    neighbours_.push(b, {a, clause});
    return clause;
  }

  void pop() {
    slots_[slot_of(pairs_.back())] = kAbsent;
    neighbours_.pop(pairs_.back().first);
    neighbours_.pop(pairs_.back().second);
    pairs_.pop_back();
  }

 private:
  std::size_t slot_of(std::pair<Lit, Lit> pair) const {
    const std::uint64_t key = static_cast<std::uint64_t>(pair.first) << 32 | pair.second;
    const std::uint64_t mixed = (key ^ key >> 21) * 0x9E3779B97F4A7C15ULL;
    for (std::size_t probe = mixed >> 32;; ++probe) {
      const std::size_t slot = probe & (slots_.size() - 1);
      if (slots_[slot] == kAbsent || pairs_[slots_[slot]] == pair) return slot;
    }
  }

  void grow() {
    slots_.assign(2 * slots_.size(), kAbsent);
    for (int clause = 0; clause < size(); ++clause) slots_[slot_of(pairs_[clause])] = clause;
  }

  std::vector<std::pair<Lit, Lit>> pairs_;
  LiteralLists<Neighbour> neighbours_;
  std::vector<int> slots_;
};

}  // namespace maxdpll::max_dpll
