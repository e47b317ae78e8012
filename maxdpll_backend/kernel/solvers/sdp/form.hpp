// A quadratic function of signs, and the inequalities that every choice of signs obeys.
#pragma once

#include <algorithm>
#include <array>

#include "params/sdp.hpp"
#include "util/types.hpp"

namespace maxdpll::sdp {

// The matrices are dense, and the certificate's error bound counts on this size.
constexpr int kMostPoints = 512;

// constant + Σ coupling(i, j)·s[i]·s[j] over i < j, for s in {-1, 1}. Sign 0 stands for "true".
struct Form {
  double coupling(int i, int j) const { return couplings[i * size + j]; }
  // For multipliers.
  double step_scale() const { return row_norm > kLeastStepScale ? row_norm : kLeastStepScale; }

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

// An odd number of signs cannot add up to zero, so the square of their sum is at least 1. With five
// that is 2 + Σ s[a]s[b] ≥ 0 over their pairs. A corner is the literal of a point.
struct Pentagon {
  static constexpr int kCorners = 5, kConstant = 2;
  std::array<std::int16_t, kCorners> corners;  // ascending, the first positive
  float multiplier, mean;

  void normalise() {
    std::sort(corners.begin(), corners.end());
    const int flip = corners[0] & 1;
    for (std::int16_t& corner : corners) corner ^= flip;
  }
  std::uint64_t key() const {
    static_assert(2 * kMostPoints <= 1 << 12);
    std::uint64_t key = 0;
    for (std::int16_t corner : corners) key = key << 12 | corner;
    return key;
  }
  // Calls visit(i, j, sign) with i < j.
  template <class Visit>
  void for_each_pair(Visit visit) const {
    int points[kCorners];
    float signs[kCorners];
    for (int a = 0; a < kCorners; ++a) {
      points[a] = var_of(corners[a]);
      signs[a] = static_cast<float>(1 - 2 * (corners[a] & 1));
    }
#pragma GCC unroll 4
    for (int a = 0; a + 1 < kCorners; ++a)
#pragma GCC unroll 4
      for (int b = a + 1; b < kCorners; ++b) visit(points[a], points[b], signs[a] * signs[b]);
  }
};

// `all` is in the order of its keys, and stays so. Copies become one, with all their multipliers.
template <class Inequality>
void merge_into(std::vector<Inequality>& all, std::vector<Inequality>& added) {
  const auto by_key = [](const Inequality& a, const Inequality& b) { return a.key() < b.key(); };
  std::sort(added.begin(), added.end(), by_key);
  const auto middle = all.insert(all.end(), added.begin(), added.end());
  std::inplace_merge(all.begin(), middle, all.end(), by_key);
  std::size_t kept = 0;
  for (const Inequality& each : all) {
    if (kept > 0 && all[kept - 1].key() == each.key()) {
      all[kept - 1].multiplier += each.multiplier;
      all[kept - 1].mean += each.mean;
    } else {
      all[kept++] = each;
    }
  }
  all.resize(kept);
}

}  // namespace maxdpll::sdp
