// The value that a decision gives its variable: the last that it had (Pipatsrisawat and Darwiche),
// or the one in the longest trail without a conflict (Biere and Fleury).
#pragma once

#include "sat/trail.hpp"

namespace maxdpll::sat {

class Phases {
 public:
  // Forgets the target, and keeps the best.
  void aim_anew() { target_ = {Model(saved.size(), kUnknown), 0}; }
  bool target(Var variable) const {
    const bool is_known =
        variable < count_of(target_.values) && target_.values[variable] != kUnknown;
    return is_known ? target_.values[variable] : saved[variable];
  }
  // So much of the trail has led to no conflict. Returns the work.
  Ticks note_consistent(const Trail& trail, int length) {
    return target_.keep_if_longer(trail, length) + best_.keep_if_longer(trail, length);
  }

  void reset_to_best() {
    for (std::size_t at = 0; at < best_.values.size(); ++at)
      if (best_.values[at] != kUnknown) saved[at] = best_.values[at];
    best_.length = 0;
  }

  Model saved;

 private:
  static constexpr std::uint8_t kUnknown = 2;

  struct Longest {
    Ticks keep_if_longer(const Trail& trail, int other_length) {
      if (other_length <= length) return 0;
      values.resize(trail.variables(), kUnknown);
      for (int at = 0; at < other_length; ++at) make_true(values, trail[at]);
      return length = other_length;
    }
    Model values;
    int length = 0;
  };

  Longest target_, best_;
};

}  // namespace maxdpll::sat
