// How much the bound has risen, for each unit by which a literal's value had to (Bénichou and
// others).
#pragma once

#include <algorithm>
#include <cmath>

#include "params/branch_and_cut.hpp"
#include "util/types.hpp"

namespace maxdpll::branch_and_cut {

class PseudoCosts {
 public:
  explicit PseudoCosts(int variables) : means_(2 * static_cast<std::size_t>(variables)) {}

  void note(Lit literal, double distance, double gain) {
    const double rate = std::max(gain, 0.0) / distance;
    if (!std::isfinite(rate)) return;
    means_[literal].add(rate);
    overall_[literal & 1].add(rate);
  }
  // Takes each of another thread's means that rests on more.
  void learn_from(const PseudoCosts& other) {
    for (std::size_t literal = 0; literal < means_.size(); ++literal)
      if (other.means_[literal].count > means_[literal].count)
        means_[literal] = other.means_[literal];
    for (int sign : {0, 1})
      if (other.overall_[sign].count > overall_[sign].count) overall_[sign] = other.overall_[sign];
  }
  int observations(Var variable) const {
    return std::min(means_[2 * variable].count, means_[2 * variable + 1].count);
  }
  double gain(Lit literal, double distance) const {
    return distance * (means_[literal].count ? means_[literal] : overall_[literal & 1]).value;
  }

 private:
  struct Mean {
    void add(double sample) {
      count = std::min(count + 1, kPseudoCostMemory);
      value += (sample - value) / count;
    }
    double value = 0;
    int count = 0;
  };

  std::vector<Mean> means_;
  Mean overall_[2];
};

}  // namespace maxdpll::branch_and_cut
