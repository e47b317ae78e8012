// An array of floats that vector instructions of any width can load from.
#pragma once

#include <vector>

namespace maxdpll::sdp {

constexpr int kMostLanes = 16;

// Every count is a multiple of kMostLanes.
class AlignedFloats {
 public:
  void assign_zeros(int count) { lines_.assign(count / kMostLanes, {}); }
  void resize(int count) { lines_.resize(count / kMostLanes); }
  float* data() { return reinterpret_cast<float*>(lines_.data()); }
  const float* data() const { return reinterpret_cast<const float*>(lines_.data()); }

 private:
  struct alignas(kMostLanes * sizeof(float)) Line {
    float lanes[kMostLanes];
  };
  std::vector<Line> lines_;
};

}  // namespace maxdpll::sdp
