// The work that waits for each rule, so that none has to read the whole formula.
#pragma once

#include "util/types.hpp"

namespace maxdpll::max_dpll {

// Numbers that wait for a rule to look at them, each at most once.
class Agenda {
 public:
  bool empty() const { return items_.empty(); }
  void push(int item) {
    if (item >= count_of(is_waiting_)) is_waiting_.resize(2 * static_cast<std::size_t>(item) + 1);
    if (!is_waiting_[item]) items_.push_back(item);
    is_waiting_[item] = 1;
  }
  int pop() {
    const int item = items_.back();
    items_.pop_back();
    is_waiting_[item] = 0;
    return item;
  }
  void clear() {
    while (!empty()) pop();
  }

 private:
  std::vector<int> items_;
  std::vector<std::uint8_t> is_waiting_;
};

// What changed since the rules last looked. Each rule drains its own agenda.
struct Changes {
  Agenda heavier_units;     // literals, for hardening and neighbourhood resolution
  Agenda heavier_binaries;  // for neighbourhood resolution
  Agenda chain_starts;      // literals that became unit clauses
  Agenda chain_links;       // binary clauses that appeared
  Agenda cycle_sides;       // binary clauses that appeared
  Agenda maybe_pure;        // variables that lost a clause

  void clear() {
    for (Agenda* agenda : {&heavier_units, &heavier_binaries, &chain_starts, &chain_links,
                           &cycle_sides, &maybe_pure})
      agenda->clear();
  }
};

}  // namespace maxdpll::max_dpll
