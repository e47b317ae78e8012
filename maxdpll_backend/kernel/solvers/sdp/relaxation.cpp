#include "solvers/sdp/relaxation.hpp"

#include <algorithm>
#include <cmath>

#include "params/sdp.hpp"
#include "solvers/sdp/floats.hpp"

namespace maxdpll::sdp {

void Relaxation::start(const Form& form) {
  form_ = &form;
  size_ = form.size;
  stride_ = (size_ + kMostLanes - 1) / kMostLanes * kMostLanes;
  couplings_.assign_zeros(stride_ * stride_);
  products_.resize(stride_ * stride_);
  transposed_.assign_zeros(kRank * stride_);
  velocity_.assign(size_, {});
  diagonal.resize(size_);
  penalty_ = static_cast<float>(kPenaltyPerRowNorm * form.row_norm);
  load_couplings(false);
  with_vectors([&](auto bytes) { multiply<bytes()>(); });
}

// The form's, less each inequality times its multiplier or its mean.
void Relaxation::load_couplings(bool takes_means) {
  float* const matrix = couplings_.data();
  for (int i = 0; i < size_; ++i)
    std::copy_n(&form_->couplings[i * size_ + i], size_ - i, matrix + i * stride_ + i);
  applied_.clear();
  damping_.assign(size_, 0);
  const float damping = kDampingPerInequality * penalty_;
  for (const Triangle& triangle : triangles) {
    const int i = triangle.i, j = triangle.j, k = triangle.k, ij = triangle.ij, ik = triangle.ik;
    const float multiplier = takes_means ? triangle.mean : triangle.multiplier;
    matrix[i * stride_ + j] -= multiplier * ij;
    matrix[i * stride_ + k] -= multiplier * ik;
    matrix[j * stride_ + k] -= multiplier * ij * ik;
    applied_.push_back(multiplier);
    for (int corner : {i, j, k}) damping_[corner] += damping;
  }
  for (const Pentagon& pentagon : pentagons) {
    const float multiplier = takes_means ? pentagon.mean : pentagon.multiplier;
    pentagon.for_each_pair(
        [&](int i, int j, float sign) { matrix[i * stride_ + j] -= multiplier * sign; });
    applied_.push_back(multiplier);
    for (Lit corner : pentagon.corners) damping_[var_of(corner)] += damping;
  }
  meter_.spend(size_ * size_ / 2 + 10 * triangles.size() + 25 * pentagons.size());
}

// Of a few points from `first` on, to keep the processor busy. `first` is a multiple of Rows, and
// a row past the last point reads the padding and gets zero.
template <int Bytes, class Vector, int Rows, int Parts>
MAXDPLL_VECTORISED void Relaxation::sum_gradients(Point* at, int first,
                                                  Vector (&gradient)[Rows][Parts]) {
  using F = Floats<Bytes>;
  static_assert(kMostLanes % Rows == 0);
  const int size = size_, stride = stride_;
  const float* const matrix = couplings_.data();
  const auto add = [&](int j, auto coupling) {
    for (int row = 0; row < Rows; ++row)
      for (int part = 0; part < Parts; ++part)
        gradient[row][part] += coupling(first + row) * F::at(at[j].at + part * F::kLanes);
  };
  int j = 0;
  for (; j <= first; ++j) add(j, [&](int i) { return matrix[j * stride + i]; });
  for (; j < std::min(first + Rows - 1, size); ++j)
    add(j, [&](int i) { return matrix[std::min(i, j) * stride + std::max(i, j)]; });
  for (; j < size; ++j) add(j, [&](int i) { return matrix[i * stride + j]; });
}

// Moves each point in turn against its gradient. Those that are summed together are corrected as
// the points before them move.
template <int Bytes>
MAXDPLL_VECTORISED void Relaxation::sweep(Point* moved, bool damped) {
  using F = Floats<Bytes>;
  using Vector = typename F::Vector;
  constexpr int kParts = F::kParts, kRows = std::max(1, 8 / kParts);
  const int size = size_, stride = stride_;
  const float over = damped ? 0 : kOverRelaxation;
  for (int first = 0; first < size; first += kRows) {
    const float* const rows = couplings_.data() + first * stride;
    Vector gradient[kRows][kParts] = {};
    sum_gradients<Bytes>(moved, first, gradient);
#pragma GCC unroll 8
    for (int row = 0; row < kRows; ++row) {
      const int i = first + row;
      if (i >= size) break;
      Vector* const point = &F::at(moved[i].at);
      Vector* const velocity = &F::at(velocity_[i].at);
      Vector next[kParts], along = {}, squares = {};
      for (int part = 0; part < kParts; ++part) along -= gradient[row][part] * point[part];
      const float pull = F::sum(along);
      const float weight = std::abs(pull) * (1 - over) + (damped ? damping_[i] : 0) + 1e-6F;
      for (int part = 0; part < kParts; ++part) {
        next[part] = (weight - pull) * point[part] - gradient[row][part];
        if (damped) next[part] += (weight * kMomentum) * velocity[part];
        squares += next[part] * next[part];
      }
      const float scale = 1 / std::sqrt(F::sum(squares));
      for (int part = 0; part < kParts; ++part) {
        const Vector change = next[part] * scale - point[part];
        point[part] = next[part] * scale;
        if (damped) velocity[part] = change;
        for (int later = row + 1; later < kRows; ++later)
          gradient[later][part] += rows[row * stride + first + later] * change;
      }
    }
  }
}

// The upper half of the matrix of inner products. The last block of rows repeats the last point,
// into the padding.
template <int Bytes>
MAXDPLL_VECTORISED void Relaxation::multiply() {
  using F = Floats<Bytes>;
  const int size = size_, stride = stride_;
  float* const columns = transposed_.data();
  float* const out = products_.data();
  const Point* const from = points.data();
  for (int i = 0; i < size; ++i)
    for (int k = 0; k < kRank; ++k) columns[k * stride + i] = from[i].at[k];
  constexpr int kRows = 8;
  static_assert(kMostLanes % kRows == 0);
  for (int top = 0; top < size; top += kRows) {
    const float* rows[kRows];
    for (int row = 0; row < kRows; ++row) rows[row] = from[std::min(top + row, size - 1)].at;
    for (int first = top / F::kLanes * F::kLanes; first < size; first += F::kLanes) {
      typename F::Vector sums[kRows] = {};
#pragma GCC unroll 4
      for (int k = 0; k < kRank; ++k)
        for (int row = 0; row < kRows; ++row)
          sums[row] += rows[row][k] * F::at(columns + k * stride + first);
      for (int row = 0; row < kRows; ++row) F::at(out + (top + row) * stride + first) = sums[row];
    }
  }
}

MAXDPLL_VECTORISED void Relaxation::update_multipliers() {
  float* const matrix = couplings_.data();
  const float* const inner = products_.data();
  const int stride = stride_;
  float* applied = applied_.data();
  // Returns how much more of it the couplings should hold. (x + |x|) / 2 is max(x, 0) without a
  // branch.
  const auto move = [&](auto& inequality, float push) {
    const float pushed = inequality.multiplier - push;
    const float moved = inequality.multiplier - kDualStep * push;
    inequality.multiplier = 0.5F * (moved + std::abs(moved));
    const float wanted = 0.5F * (pushed + std::abs(pushed));
    inequality.mean += kMeanRate * (wanted - inequality.mean);
    return wanted - std::exchange(*applied++, wanted);
  };
  const float penalty = penalty_, pentagon_penalty = penalty_ * kPentagonPenalty;
  for (Triangle& triangle : triangles) {
    const int i = triangle.i, j = triangle.j, k = triangle.k;
    const float ij = triangle.ij, ik = triangle.ik, jk = ij * ik;
    const float slack =
        1 + ij * inner[i * stride + j] + ik * inner[i * stride + k] + jk * inner[j * stride + k];
    const float change = move(triangle, penalty * slack);
    matrix[i * stride + j] -= change * ij;
    matrix[i * stride + k] -= change * ik;
    matrix[j * stride + k] -= change * jk;
  }
  for (Pentagon& pentagon : pentagons) {
    float slack = Pentagon::kConstant;
    pentagon.for_each_pair(
        [&](int i, int j, float sign) { slack += sign * inner[i * stride + j]; });
    const float change = move(pentagon, pentagon_penalty * slack);
    pentagon.for_each_pair(
        [&](int i, int j, float sign) { matrix[i * stride + j] -= change * sign; });
  }
}

// Also sets `diagonal`.
double Relaxation::lagrangian(Point* at) {
  double value = form_->constant;
  for (std::size_t index = 0; index < applied_.size(); ++index)
    value -= applied_[index] * (index < triangles.size() ? 1 : Pentagon::kConstant);
  with_vectors([&](auto bytes) {
    using F = Floats<bytes()>;
    constexpr int kRows = std::max(1, 8 / F::kParts);
    for (int first = 0; first < size_; first += kRows) {
      typename F::Vector gradient[kRows][F::kParts] = {};
      sum_gradients<bytes()>(at, first, gradient);
      for (int i = first; i < std::min(first + kRows, size_); ++i) {
        typename F::Vector along = {};
        for (int part = 0; part < F::kParts; ++part)
          along -= gradient[i - first][part] * F::at(at[i].at + part * F::kLanes);
        diagonal[i] = F::sum(along);
        value -= 0.5 * diagonal[i];
      }
    }
  });
  return value;
}

double Relaxation::iterate(int steps) {
  load_couplings(false);
  with_vectors([&](auto bytes) {
    for (int step = 0; step < steps; ++step) {
      update_multipliers();
      sweep<bytes()>(points.data(), true);
      multiply<bytes()>();
    }
  });
  meter_.spend(steps *
               (size_ * (70 + size_ * 4 / 3) + 8 * triangles.size() + 25 * pentagons.size()));
  return lagrangian(points.data());
}

double Relaxation::polish(int steps, bool resume) {
  if (!resume) {
    polished_ = points;
    load_couplings(true);
  }
  with_vectors([&](auto bytes) {
    for (int step = 0; step < steps; ++step) sweep<bytes()>(polished_.data(), false);
  });
  meter_.spend(steps * size_ * (50 + size_ * 2 / 3));
  return lagrangian(polished_.data());
}

}  // namespace maxdpll::sdp
