// What one method has achieved on one formula, and when it seems likely to finish.
#pragma once

#include <optional>

#include "portfolio/subsolver.hpp"

namespace maxdpll {

class Record {
 public:
  // A turn has ended. `now` has the shared bounds.
  void note(Ticks ticks, const Progress& own, const Snapshot& now, bool has_model);

  // Its bound once it had spent so much, or now if it has not.
  Wide lower_after(Ticks ticks) const;

  Ticks spent = 0;
  Ticks last_find = 0, last_turn = 0;  // see Standing
  Progress progress;
  std::optional<Wide> first_lower;  // its bound when it had done what comes before its search
  // The ticks that it seems to need to close the gap alone, unless it is too soon to say.
  std::optional<double> outlook;

 private:
  struct Mark {
    Ticks spent;
    Wide lower;
    double share_done, forecast;
  };

  double forecast_since(const Mark& then, const Snapshot& now, bool has_model) const;

  std::vector<Mark> marks_;
  std::vector<std::pair<Ticks, Wide>> bounds_;  // at growing intervals of its work
};

}  // namespace maxdpll
