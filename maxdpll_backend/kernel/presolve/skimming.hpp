// Keeps a rule that finds nothing from reading all of a huge formula.
#pragma once

#include <algorithm>
#include <utility>

#include "params/presolve.hpp"

namespace maxdpll::presolve {

// Calls attempt(candidate) in order, and returns how often that succeeded. After a long run of
// failures it only samples, and a success takes it back to those that it has just passed over.
template <class Candidates, class Attempt>
int skim(const Candidates& candidates, Attempt attempt) {
  int successes = 0, failures = 0;
  for (std::size_t next = 0, stride = 1; next < candidates.size(); next += stride) {
    if (attempt(candidates[next])) {
      ++successes;
      failures = 0;
      if (stride > 1) next -= std::exchange(stride, 1);
    } else if (++failures % kFailuresPerStride == 0) {
      stride = std::min(2 * stride, kLongestStride);
    }
  }
  return successes;
}

}  // namespace maxdpll::presolve
