// Vectors of floats, of the width that `with_vectors` picks.
#pragma once

#include <algorithm>
#include <cstring>

#include "params/sdp.hpp"
#include "solvers/sdp/relaxation.hpp"
#include "util/simd.hpp"

namespace maxdpll::sdp {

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

}  // namespace maxdpll::sdp
