// Orders of magnitude among weights.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "params/util.hpp"
#include "util/types.hpp"

namespace maxdpll {

// The place of a positive weight's highest bit.
inline int top_bit(Wide weight) {
  const auto high = static_cast<std::uint64_t>(weight >> 64);
  if (high != 0) return 127 - __builtin_clzll(high);
  return 63 - __builtin_clzll(static_cast<std::uint64_t>(weight));
}

// Drops those that are far above the median.
inline void drop_outliers(std::vector<double>& weights) {
  if (weights.empty()) return;
  const auto middle = weights.begin() + (weights.size() - 1) / 2;
  std::nth_element(weights.begin(), middle, weights.end());
  const auto is_outlier = [most = params::util::kOutlierRatio * *middle](double weight) {
    return weight > most;
  };
  weights.erase(std::remove_if(middle, weights.end(), is_outlier), weights.end());
}

// Weights as a heuristic should see them: in the same order, but with each wide gap between them
// narrowed, so that the light ones still count beside the heavy.
class SteeringWeights {
 public:
  template <class W>
  explicit SteeringWeights(const std::vector<W>& weights) {
    for (W weight : weights)
      if (weight > 0 && weight != kHard<W>) factors_[top_bit(weight)] = 1;
    int previous = -1, dropped = 0;
    for (int bit = 0; bit < count_of(factors_); ++bit) {
      if (factors_[bit] == 0) continue;
      if (previous >= 0) dropped += std::max(0, bit - previous - params::util::kWidestWeightGap);
      factors_[bit] = std::ldexp(1.0, -dropped);
      previous = bit;
    }
  }

  // For one of the soft weights that it was made from.
  template <class W>
  double operator()(W weight) const {
    return factors_[top_bit(weight)] * static_cast<double>(weight);
  }

 private:
  std::array<double, 128> factors_{};
};

}  // namespace maxdpll
