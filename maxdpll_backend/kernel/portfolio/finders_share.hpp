// The time that is set aside for better models, and which of the methods that find them gets it.
#pragma once

#include <optional>

#include "portfolio/features.hpp"
#include "util/bandit.hpp"

namespace maxdpll {

// What the methods that prove have come to.
struct Prospect {
  double spent;    // by them
  double outlook;  // the ticks that the soonest seems to need
  double gap;      // the share of the best cost that better models might save
  int threads;
  std::optional<double> ticks_left;  // under a limit
  double closing =
      0;  // the share of the gap that a first solve, still under way, has lately closed
};

class FindersShare {
 public:
  FindersShare(const Features& features, int methods);

  // A finder's turn has ended, and has lowered the top by `gain`.
  void note(int method, double appeal, Ticks ticks, double gain);
  // A method that proves has found a better model.
  void note_rival_find() { is_beaten_ = true; }

  // The work that all finders may have done, for each tick of the provers'.
  double ratio(const Prospect& proof) const;
  // Whether the limit leaves so few turns that the finders must not wait for theirs.
  bool is_urgent(const Prospect& proof) const;
  double spent() const { return spent_; }
  // The finder with the least goes next.
  double queued_at(int method) const { return bandit_.queued_at(method); }

 private:
  double wanted_ratio(const Prospect& proof) const;

  const double turn_, fair_try_;
  Bandit bandit_;
  double spent_ = 0, last_find_ = 0;
  bool is_beaten_ = false;
};

}  // namespace maxdpll
