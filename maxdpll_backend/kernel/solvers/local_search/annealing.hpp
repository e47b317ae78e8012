// Simulated annealing (Kirkpatrick, Gelatt and Vecchi), for formulas with few hard clauses. A
// refused flip costs one comparison, which makes it the fastest way through dense formulas.
#pragma once

#include <array>
#include <cmath>

#include "params/local_search.hpp"
#include "solvers/local_search/walk.hpp"

namespace maxdpll::local_search {

template <class W>
class Annealing {
 public:
  Annealing(Walk<W>& walk, std::uint64_t seed) : walk_(walk), random_(seed) {}

  // `heat` scales all its temperatures.
  void start(std::int64_t sweeps, double heat) {
    heat_ = heat;
    sweeps_ = sweeps;
    sweep_ = 0;
    next_ = 0;
  }
  bool is_done() const { return sweep_ >= sweeps_ + kQuenchSweeps; }

  // Goes on to the next flip, or to the end of the sweep.
  void step() {
    const Var first = next_, variables = walk_.formula.variables;
    const double temperature = heat_ * current_temperature();
    const auto refused_below = static_cast<Penalty>(-kLargestThreshold * temperature);
    Var variable = first;
    for (; variable < variables; ++variable) {
      const Penalty gain = walk_.gain(variable);
      if (gain >= refused_below && gain >= -temperature * thresholds_[random_.below(kThresholds)])
        break;
    }
    walk_.meter.spend(15 + 5 * Ticks{variable - first});
    next_ = variable + 1;
    if (variable < variables) return walk_.template flip<false>(variable);
    next_ = 0;
    ++sweep_;
    if (is_done()) measure_scale();
  }

 private:
  // Quantiles of the exponential distribution.
  static const std::array<float, kThresholds>& threshold_table() {
    static const auto table = [] {
      std::array<float, kThresholds> quantiles{};
      for (int i = 0; i < kThresholds; ++i) quantiles[i] = -std::log((i + 0.5F) / kThresholds);
      return quantiles;
    }();
    return table;
  }

  double current_temperature() const {
    if (sweep_ >= sweeps_)
      return scale_ * kCold * (sweeps_ + kQuenchSweeps - 1 - sweep_) / kQuenchDivisor;
    return scale_ * (kHot - (kHot - kCold) * sweep_ / sweeps_);
  }

  // The mean loss of a flip at a local minimum. The first round is a plain descent to one.
  void measure_scale() {
    double total = 0;
    for (Var variable = 0; variable < walk_.formula.variables; ++variable)
      total += std::abs(walk_.gain(variable));
    scale_ = total / std::max(walk_.formula.variables, 1);
  }

  Walk<W>& walk_;
  const std::array<float, kThresholds>& thresholds_ = threshold_table();
  Random random_;
  double scale_ = 0, heat_ = 1;
  std::int64_t sweeps_ = 0, sweep_ = 0;
  Var next_ = 0;
};

}  // namespace maxdpll::local_search
