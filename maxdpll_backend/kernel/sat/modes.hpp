// When a call restarts, and in which mode it searches. It begins focused, which refutes well. A
// long call alternates that with a stable mode, which finds models well (Oh; Biere and Fleury).
#pragma once

#include "params/sat.hpp"
#include "sat/engine.hpp"
#include "util/luby.hpp"

namespace maxdpll::sat {

class Modes {
 public:
  Modes() = default;
  explicit Modes(const Counters& now) { begin_spell(now); }

  bool is_stable() const { return is_stable_; }

  // A stable spell gets as much work as the focused one before it.
  bool is_switch_due(const Counters& now) const {
    if (is_stable_) return now.ticks - began_.ticks >= focused_ticks_;
    return now.conflicts - began_.conflicts >= params::sat::kFirstFocusedSpell * round_ * round_;
  }
  void switch_mode(const Counters& now) {
    focused_ticks_ = now.ticks - began_.ticks;
    round_ += is_stable_;
    is_stable_ = !is_stable_;
    begin_spell(now);
  }

  bool is_restart_due(const Counters& now) const {
    const int shortest = is_stable_ ? params::sat::kShortestStableRun : params::sat::kShortestRun;
    return now.conflicts - last_restart_ >= shortest * runs_.value();
  }
  void note_restart(const Counters& now) {
    last_restart_ = now.conflicts;
    runs_.advance();
  }

 private:
  void begin_spell(const Counters& now) {
    began_ = now;
    last_restart_ = now.conflicts;
    runs_ = {};
  }

  bool is_stable_ = false;
  Counters began_;
  std::int64_t round_ = 1, last_restart_ = 0;
  Ticks focused_ticks_ = 0;
  Luby runs_;
};

}  // namespace maxdpll::sat
