// Pullan and Hoos's dynamic local search. It prefers the vertices that have been in the fewest
// recent sets, and so finds a set that is hidden among vertices which look unpromising.
#pragma once

#include <algorithm>

#include "params/clique.hpp"
#include "util/bits.hpp"
#include "util/meter.hpp"
#include "util/random.hpp"

namespace maxdpll::clique {

class PenaltyWalk {
 public:
  PenaltyWalk(const BitMatrix& neighbours, Bits open, int vertices, Random& random, Meter& meter)
      : neighbours_(neighbours),
        random_(random),
        meter_(meter),
        words_(neighbours.words()),
        open_(std::move(open)),
        penalties_(vertices) {}

  // Climbs from the last vertex that it chose, until no addition or swap is left. The graph has an
  // open vertex.
  const std::vector<int>& climb() {
    if (!chosen_.empty()) chosen_.erase(chosen_.begin(), chosen_.end() - 1);
    unused_ = open_;
    for (int vertex : chosen_) erase(unused_.data(), vertex);
    recount();
    for (int swaps = 0; swaps <= count_of(chosen_);) {
      int vertex = least_penalised([&](int i) { return unused_[i] & ~once_[i]; });
      if (vertex >= 0) {
        add(vertex);
        swaps = 0;
      } else {
        vertex = least_penalised([&](int i) { return unused_[i] & ~twice_[i]; });
        if (vertex < 0) break;
        const auto blocks = [&](int other) { return has(neighbours_[vertex], other); };
        chosen_.erase(std::find_if(chosen_.begin(), chosen_.end(), blocks));
        recount();
        add(vertex);
        ++swaps;
      }
    }
    penalise();
    return chosen_;
  }

 private:
  void count_in(int vertex) {
    for (int i = 0; i < words_; ++i) {
      twice_[i] |= once_[i] & neighbours_[vertex][i];
      once_[i] |= neighbours_[vertex][i];
    }
  }
  void recount() {
    once_.assign(words_, 0);
    twice_.assign(words_, 0);
    for (int vertex : chosen_) count_in(vertex);
    meter_.spend(30 + chosen_.size() * (4 + words_ / 2));
  }
  void add(int vertex) {
    chosen_.push_back(vertex);
    erase(unused_.data(), vertex);
    count_in(vertex);
  }

  // -1 if there is no candidate. One minimum over penalty, luck and vertex breaks ties at random,
  // and needs vertices to fit 16 bits.
  template <class Candidates>
  int least_penalised(Candidates candidates) {
    const auto salt = static_cast<std::uint32_t>(random_.next()) | 1;
    std::uint64_t least = ~std::uint64_t{0};
    int seen = 0;
    for (int i = 0; i < words_; ++i) {
      for (Word left = candidates(i); left; left &= left - 1, ++seen) {
        const std::uint32_t vertex = 64 * i + lowest_bit(left),
                            luck = (vertex + 77777) * salt >> 16;
        least = std::min(least, std::uint64_t{penalties_[vertex]} << 32 | luck << 16 | vertex);
      }
    }
    meter_.spend(30 + 5 * words_ + 3 * seen);
    return seen == 0 ? -1 : static_cast<int>(least & 0xFFFF);
  }

  // All penalties fall by one as often as keeps about three vertices in four penalised.
  void penalise() {
    for (int vertex : chosen_) penalised_ += penalties_[vertex]++ == 0;
    if (4 * penalised_ <= kPenalisedQuarters * count_members(open_.data(), words_)) return;
    for (std::uint32_t& penalty : penalties_) {
      penalised_ -= penalty == 1;
      penalty -= penalty > 0;
    }
    meter_.spend(penalties_.size());
  }

  const BitMatrix& neighbours_;
  Random& random_;
  Meter& meter_;
  const int words_;
  const Bits open_;
  Bits unused_;        // in this climb
  Bits once_, twice_;  // those with at least so many chosen neighbours
  std::vector<int> chosen_;
  std::vector<std::uint32_t> penalties_;
  int penalised_ = 0;
};

}  // namespace maxdpll::clique
