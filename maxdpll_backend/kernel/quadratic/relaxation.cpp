#include "quadratic/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "base/simd.hpp"

namespace maxdpll::quadratic {
namespace {

// Tuned on random Max-2-SAT and max-cut. More momentum or a longer dual step makes points and
// multipliers swing instead of settle.
constexpr double kPenaltyPerRowNorm = 0.015;
constexpr float kDualStep = 0.4F, kDampingPerTriangle = 0.12F, kMomentum = 0.4F;
constexpr float kMeanRate = 0.033F, kIdleMean = 0.2F, kOverRelaxation = 0.4F;
constexpr float kLeastViolation = 0.02F;
constexpr int kNewTrianglesPerPoint = 6, kMostTrianglesPerPoint = 100;

template <int Bytes>
struct FloatVector {
  typedef float Type __attribute__((vector_size(Bytes), may_alias));
};

template <int Bytes>
struct Floats {
  using Vector = typename FloatVector<Bytes>::Type;
  static constexpr int kLanes = Bytes / 4, kParts = kRank / kLanes;
  static Vector& at(float* first) { return *reinterpret_cast<Vector*>(first); }
  static float sum(const Vector& vector) {
    if constexpr (Bytes == 16) {
      return (vector[0] + vector[2]) + (vector[1] + vector[3]);
    } else {
      typename Floats<Bytes / 2>::Vector halves[2];
      std::memcpy(halves, &vector, Bytes);
      return Floats<Bytes / 2>::sum(halves[0] + halves[1]);
    }
  }
  static float least(const Vector& vector) {
    if constexpr (Bytes == 16) {
      return std::min(std::min(vector[0], vector[2]), std::min(vector[1], vector[3]));
    } else {
      typename Floats<Bytes / 2>::Vector halves[2];
      std::memcpy(halves, &vector, Bytes);
      return Floats<Bytes / 2>::least(halves[0] < halves[1] ? halves[0] : halves[1]);
    }
  }
};

}  // namespace

void Relaxation::start(const Form& form) {
  form_ = &form;
  size_ = form.size;
  stride_ = (size_ + kRank - 1) / kRank * kRank;
  couplings_.assign(stride_ * stride_ / kRank, {});
  products_.resize(couplings_.size());
  transposed_.assign(stride_, {});
  velocity_.assign(size_, {});
  diagonal.resize(size_);
  step_ = static_cast<float>(kPenaltyPerRowNorm * form.row_norm);
  load_couplings(&Triangle::multiplier);
  with_vectors([&](auto bytes) { multiply<bytes()>(); });
}

void Relaxation::load_couplings(float Triangle::* which) {
  float* const matrix = couplings();
  for (int i = 0; i < size_; ++i)
    std::copy_n(&form_->couplings[i * size_], size_, matrix + i * stride_);
  applied_.clear();
  damping_.assign(size_, 0);
  const float per_triangle = kDampingPerTriangle * step_;
  for (const Triangle& triangle : triangles) {
    const int i = triangle.i, j = triangle.j, k = triangle.k, ij = triangle.ij, ik = triangle.ik;
    const float multiplier = triangle.*which;
    matrix[j * stride_ + i] = matrix[i * stride_ + j] -= multiplier * ij;
    matrix[k * stride_ + i] = matrix[i * stride_ + k] -= multiplier * ik;
    matrix[k * stride_ + j] = matrix[j * stride_ + k] -= multiplier * ij * ik;
    applied_.push_back(multiplier);
    for (int corner : {i, j, k}) damping_[corner] += per_triangle;
  }
  meter_.spend(size_ * size_ / 2 + 10 * triangles.size());
}

// Moves each point in turn against its gradient. A few rows' gradients are summed at once, to keep
// the processor busy, and corrected as the points before them move.
template <int Bytes>
inline void Relaxation::sweep(Point* moved, bool damped) {
  using F = Floats<Bytes>;
  using Vector = typename F::Vector;
  constexpr int kParts = F::kParts, kRows = std::max(1, 8 / kParts);
  const int size = size_, stride = stride_;
  const float over = damped ? 0 : kOverRelaxation;
  for (int first = 0; first < size; first += kRows) {
    const float* const rows = couplings() + first * stride;
    Vector gradient[kRows][kParts] = {};
    for (int j = 0; j < size; ++j)
      for (int row = 0; row < kRows; ++row)
        for (int part = 0; part < kParts; ++part)
          gradient[row][part] += rows[row * stride + j] * F::at(moved[j].at + part * F::kLanes);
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
          gradient[later][part] += rows[later * stride + i] * change;
      }
    }
  }
}

// The upper half of the matrix of inner products.
template <int Bytes>
inline void Relaxation::multiply() {
  using F = Floats<Bytes>;
  const int size = size_, stride = stride_;
  float* const columns = reinterpret_cast<float*>(transposed_.data());
  float* const out = products();
  const Point* const from = points.data();
  for (int i = 0; i < size; ++i)
    for (int k = 0; k < kRank; ++k) columns[k * stride + i] = from[i].at[k];
  for (int first = 0; first < size; first += F::kLanes) {
    typename F::Vector block[kRank];
    for (int k = 0; k < kRank; ++k) block[k] = F::at(columns + k * stride + first);
    for (int i = 0; i < std::min(size, first + F::kLanes); ++i) {
      typename F::Vector even = {}, odd = {};
      for (int k = 0; k < kRank; k += 2) {
        even += from[i].at[k] * block[k];
        odd += from[i].at[k + 1] * block[k + 1];
      }
      F::at(out + i * stride + first) = even + odd;
    }
  }
}

inline void Relaxation::update_multipliers() {
  float* const matrix = couplings();
  const float* const inner = products();
  const int stride = stride_;
  const float step = step_ * kDualStep, penalty = step_;
  float* applied = applied_.data();
  for (Triangle& triangle : triangles) {
    const int i = triangle.i, j = triangle.j, k = triangle.k;
    const float ij = triangle.ij, ik = triangle.ik, jk = ij * ik;
    const float slack =
        1 + ij * inner[i * stride + j] + ik * inner[i * stride + k] + jk * inner[j * stride + k];
    const float pushed = triangle.multiplier - penalty * slack;
    const float moved = triangle.multiplier - step * slack;
    triangle.multiplier = 0.5F * (moved + std::abs(moved));
    const float wanted = 0.5F * (pushed + std::abs(pushed)), change = wanted - *applied;
    *applied++ = wanted;
    triangle.mean += kMeanRate * (wanted - triangle.mean);
    matrix[j * stride + i] = matrix[i * stride + j] -= change * ij;
    matrix[k * stride + i] = matrix[i * stride + k] -= change * ik;
    matrix[k * stride + j] = matrix[j * stride + k] -= change * jk;
  }
}

double Relaxation::lagrangian(Point* at) {
  double value = form_->constant;
  for (float multiplier : applied_) value -= multiplier;
  with_vectors([&](auto bytes) {
    using F = Floats<bytes()>;
    for (int i = 0; i < size_; ++i) {
      typename F::Vector sum[F::kParts] = {}, along = {};
      for (int j = 0; j < size_; ++j)
        for (int part = 0; part < F::kParts; ++part)
          sum[part] += couplings()[i * stride_ + j] * F::at(at[j].at + part * F::kLanes);
      for (int part = 0; part < F::kParts; ++part)
        along -= sum[part] * F::at(at[i].at + part * F::kLanes);
      diagonal[i] = F::sum(along);
      value -= 0.5 * diagonal[i];
    }
  });
  return value;
}

double Relaxation::iterate(int steps) {
  load_couplings(&Triangle::multiplier);
  with_vectors([&](auto bytes) {
    for (int step = 0; step < steps; ++step) {
      update_multipliers();
      sweep<bytes()>(points.data(), true);
      multiply<bytes()>();
    }
  });
  meter_.spend(steps * (size_ * (50 + size_ * 2 / 3) + 8 * triangles.size()));
  return lagrangian(points.data());
}

double Relaxation::polish(int steps, bool resume) {
  if (!resume) {
    polished_ = points;
    load_couplings(&Triangle::mean);
  }
  with_vectors([&](auto bytes) {
    for (int step = 0; step < steps; ++step) sweep<bytes()>(polished_.data(), false);
  });
  meter_.spend(steps * size_ * (30 + size_ / 3));
  return lagrangian(polished_.data());
}

// Keeps, for each pair i < j, the third corner that is violated most. The violation goes in the
// multiplier's place.
template <int Bytes>
inline void Relaxation::find_violated() {
  using F = Floats<Bytes>;
  using Vector = typename F::Vector;
  float* const inner = products();
  const int size = form_->signs, stride = stride_;
  Vector lane = {};
  for (int k = 0; k < F::kLanes; ++k) lane[k] = static_cast<float>(k);
  for (int i = 0; i < size; ++i) {
    for (int j = i + 1; j + 1 < size; ++j) {
      const float ij = inner[i * stride + j];
      Vector worst = {}, where = {};
      for (int k = (j + 1) / F::kLanes * F::kLanes; k < size; k += F::kLanes) {
        const Vector ik = F::at(inner + i * stride + k), jk = F::at(inner + j * stride + k);
        const Vector sum = ik + jk, difference = ik - jk, corner = lane + static_cast<float>(k);
        const Vector alike = ij - (sum > -sum ? sum : -sum);
        const Vector unlike = -ij - (difference > -difference ? difference : -difference);
        Vector value = alike < unlike ? alike : unlike;
        // Only corners after j count, and no lane past the last sign.
        value = (corner - static_cast<float>(j)) * (static_cast<float>(size) - corner) > 0
                    ? value
                    : Vector{};
        where = value < worst ? corner : where;
        worst = value < worst ? value : worst;
      }
      const float least = F::least(worst);
      if (!(least < -1 - kLeastViolation)) continue;
      const int k = static_cast<int>(F::least(worst == least ? where : Vector{} + 1e6F));
      const float ik = inner[i * stride + k], jk = inner[j * stride + k];
      const std::int8_t sign = ij - std::abs(ik + jk) < -ij - std::abs(ik - jk) ? 1 : -1;
      violated_.push_back({static_cast<std::int16_t>(i), static_cast<std::int16_t>(j),
                           static_cast<std::int16_t>(k), sign,
                           static_cast<std::int8_t>(ik + sign * jk > 0 ? -1 : 1), -1 - least, 0});
    }
  }
}

void Relaxation::separate() {
  const auto is_idle = [&](const Triangle& triangle) {
    return !(triangle.multiplier > 0) && !(triangle.mean > kIdleMean * step_);
  };
  triangles.erase(std::remove_if(triangles.begin(), triangles.end(), is_idle), triangles.end());
  const int most = std::clamp(kMostTrianglesPerPoint * size_ - count_of(triangles), 0,
                              kNewTrianglesPerPoint * size_);
  violated_.clear();
  with_vectors([&](auto bytes) { find_violated<bytes()>(); });
  if (count_of(violated_) > most) {
    std::nth_element(
        violated_.begin(), violated_.begin() + most, violated_.end(),
        [](const Triangle& a, const Triangle& b) { return a.multiplier > b.multiplier; });
    violated_.resize(most);
  }
  const auto by_key = [](const Triangle& a, const Triangle& b) { return a.key() < b.key(); };
  std::sort(violated_.begin(), violated_.end(), by_key);
  const int before = count_of(triangles);
  for (Triangle triangle : violated_) {
    triangle.multiplier = 0;
    triangles.push_back(triangle);
  }
  std::inplace_merge(triangles.begin(), triangles.begin() + before, triangles.end(), by_key);
  const auto same = [](const Triangle& a, const Triangle& b) { return a.key() == b.key(); };
  triangles.erase(std::unique(triangles.begin(), triangles.end(), same), triangles.end());
  meter_.spend(size_ * size_ * (10 + size_ / 16) + 10 * triangles.size());
}

}  // namespace maxdpll::quadratic
