// A quadratic function of signs, and the triangle inequalities that every choice of signs obeys.
#pragma once

#include "base/types.hpp"

namespace maxdpll::quadratic {

// constant + Σ coupling(i, j)·s[i]·s[j] over i < j, for s in {-1, 1}. Sign 0 stands for "true".
struct Form {
  double coupling(int i, int j) const { return couplings[i * size + j]; }
  // For multipliers, which must move even where nothing is coupled.
  double step_scale() const { return row_norm > 0.05 ? row_norm : 0.05; }

  // Only the first `signs` are signs. The rest stand for rows' slack, and are in no triangle.
  int size = 0, signs = 0;
  double row_norm = 0;            // of a typical variable's couplings, without what rows add
  std::vector<double> couplings;  // symmetric, with a zero diagonal
  double constant = 0;
  double magnitude = 0;  // the sum of the absolute values of all terms, to bound rounding errors
};

// 1 + ij·s[i]s[j] + ik·s[i]s[k] + ij·ik·s[j]s[k] ≥ 0, where i < j < k and ij, ik are ±1.
struct Triangle {
  std::int16_t i, j, k;
  std::int8_t ij, ik;
  float multiplier;
  // The multipliers circle around their best values, so their running mean bounds better.
  float mean;

  std::uint64_t key() const {
    return (((static_cast<std::uint64_t>(i) << 16 | j) << 16 | k) << 2) | (ij > 0) << 1 | (ik > 0);
  }
};

}  // namespace maxdpll::quadratic
