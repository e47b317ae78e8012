// Which variable to decide next. Most variables of a large formula never meet a conflict, and a
// model still needs a value for each: those are taken in turn, without the cost of the heap.
#pragma once

#include <algorithm>

#include "util/activity.hpp"

namespace maxdpll::sat {

class Order {
 public:
  void grow(int variables) {
    activity_.grow(variables);
    is_active_.resize(variables);
  }
  void note_freed(Var variable) {
    if (is_active_[variable]) return activity_.insert(variable);
    cursor_ = std::min(cursor_, variable);
  }
  // They are assigned.
  void reward(const std::vector<Var>& variables, double decay) {
    for (Var variable : variables) {
      is_active_[variable] = 1;
      activity_.bump(variable);
    }
    activity_.decay(decay);
  }

  // One is free.
  template <class IsFree>
  Var next(IsFree is_free, Ticks& ticks) {
    while (!activity_.empty()) {
      ticks += 70;
      if (const Var variable = activity_.pop(); is_free(variable)) return variable;
    }
    for (; !is_free(cursor_); ++cursor_) ++ticks;
    return cursor_;
  }

 private:
  Activity activity_{0};
  std::vector<std::uint8_t> is_active_;
  Var cursor_ = 0;  // no idle variable before it is free
};

}  // namespace maxdpll::sat
