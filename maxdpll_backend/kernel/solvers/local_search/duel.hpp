// Chooses between two settings of a walk, by whose rounds have lately ended cheaper.
#pragma once

#include <algorithm>

#include "params/local_search.hpp"
#include "util/types.hpp"

namespace maxdpll::local_search {

template <class W>
class Duel {
 public:
  // Ends a round whose best assignment had this cost, and says whether the next takes the second.
  bool next(W cost) {
    if (rounds_ > 0) last_costs_[is_second_] = cost;
    if (rounds_ >= kRoundsPerChallenge && last_costs_[0] != last_costs_[1])
      lead_ = std::clamp(lead_ + (last_costs_[1] < last_costs_[0] ? 1 : -1), -kLargestLead,
                         kLargestLead);
    return is_second_ = (lead_ > 0) != (++rounds_ % kRoundsPerChallenge == 0);
  }

 private:
  W last_costs_[2] = {kHard<W>, kHard<W>};
  bool is_second_ = false;
  int rounds_ = 0, lead_ = 0;  // of the second, in rounds won
};

}  // namespace maxdpll::local_search
