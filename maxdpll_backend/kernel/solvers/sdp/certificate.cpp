#include "solvers/sdp/certificate.hpp"

#include <algorithm>
#include <cmath>

#include "util/simd.hpp"

namespace maxdpll::sdp {

// Errors in building the matrix are below (terms in a sum)·2⁻⁵³·magnitude. A factorisation that
// runs to its end is exact for a matrix within (n + 2)·2⁻⁵³·trace of the given one (Demmel; Rump,
// "Verification of positive definiteness"), which costs the bound n times that. With n ≤ 2⁹ and
// sums of under 2²⁰ terms, both are well inside this share of magnitude + trace. Neither bound
// depends on the order of a sum, and a fused multiply-add only leaves a rounding out.
constexpr double kRoundingShare = 0x1p-30;

bool Certificate::proves(const Form& form, const std::vector<Triangle>& triangles,
                         const std::vector<Pentagon>& pentagons, const std::vector<float>& diagonal,
                         double target) {
  const int size = form.size;
  matrix_ = form.couplings;  // 2A, of which only the upper half is used
  double constant = form.constant, magnitude = form.magnitude + std::abs(target);
  for (const Triangle& triangle : triangles) {
    const double multiplier = std::max(0.0F, triangle.mean);
    matrix_[triangle.i * size + triangle.j] -= multiplier * triangle.ij;
    matrix_[triangle.i * size + triangle.k] -= multiplier * triangle.ik;
    matrix_[triangle.j * size + triangle.k] -= multiplier * triangle.ij * triangle.ik;
    constant -= multiplier;
    magnitude += 4 * multiplier;
  }
  for (const Pentagon& pentagon : pentagons) {
    const double multiplier = std::max(0.0F, pentagon.mean);
    pentagon.for_each_pair(
        [&](int i, int j, float sign) { matrix_[i * size + j] -= multiplier * sign; });
    constant -= Pentagon::kConstant * multiplier;
    magnitude += 12 * multiplier;
  }
  double guessed_trace = 0;
  for (int i = 0; i < size; ++i) {
    guessed_trace += diagonal[i];
    magnitude += std::abs(diagonal[i]);
  }
  // The final trace is under 2·magnitude.
  const double trace = 2 * (constant - target - 4 * kRoundingShare * magnitude);
  if (!std::isfinite(trace) || !std::isfinite(guessed_trace)) return false;
  for (int i = 0; i < size; ++i)
    matrix_[i * size + i] = diagonal[i] + (trace - guessed_trace) / size;
  meter_.spend(size * size * (size / 40 + 3));
  return with_vectors([&](auto) { return factorise(size); });
}

MAXDPLL_VECTORISED bool Certificate::factorise(int size) {
  // Far above the range in which underflow could add to the errors.
  constexpr double kSmallestPivot = 1e-100;
  for (int i = 0; i < size; ++i) {
    double* __restrict const row = &matrix_[i * size];
    int k = 0;
    for (; k + 4 <= i; k += 4) {
      const double *a = &matrix_[k * size], *b = a + size, *c = b + size, *d = c + size;
      const double ai = a[i], bi = b[i], ci = c[i], di = d[i];
      for (int j = i; j < size; ++j) row[j] -= ai * a[j] + bi * b[j] + ci * c[j] + di * d[j];
    }
    for (; k < i; ++k) {
      const double* const a = &matrix_[k * size];
      const double ai = a[i];
      for (int j = i; j < size; ++j) row[j] -= ai * a[j];
    }
    if (!(row[i] > kSmallestPivot)) return false;
    const double pivot = std::sqrt(row[i]);
    for (int j = i; j < size; ++j) row[j] /= pivot;
  }
  return true;
}

}  // namespace maxdpll::sdp
