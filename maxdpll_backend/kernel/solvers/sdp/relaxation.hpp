// The semidefinite relaxation of a form, with triangle and pentagonal inequalities. Each sign
// becomes a unit vector of low rank, improved by coordinate descent on an augmented Lagrangian.
// Nothing here needs to be accurate: only a Certificate prunes.
#pragma once

#include "params/sdp.hpp"
#include "solvers/sdp/aligned_floats.hpp"
#include "solvers/sdp/form.hpp"
#include "util/meter.hpp"
#include "util/random.hpp"

namespace maxdpll::sdp {

struct alignas(64) Point {
  float at[kRank];
};
static_assert(kRank % kMostLanes == 0 && kMostPoints % kMostLanes == 0);

template <class Inequality>
struct Violated {
  Inequality inequality;
  float depth;
};

class Relaxation {
 public:
  explicit Relaxation(Meter& meter) : meter_(meter) {}

  // Begins with the points and inequalities that the caller has set.
  void start(const Form& form);
  // Moves points and multipliers together. Returns the Lagrangian's value, which estimates the
  // bound from above.
  double iterate(int steps);
  // Drops idle inequalities and adds those that are violated most.
  void separate();
  // Minimises for the mean multipliers, on a copy of the points, and sets `diagonal`.
  double polish(int steps, bool resume);

  float product(int i, int j) const {
    return products_.data()[std::min(i, j) * stride_ + std::max(i, j)];
  }

  std::vector<Point> points;
  std::vector<Triangle> triangles;
  std::vector<Pentagon> pentagons;
  std::vector<float> diagonal;  // a guess for the Certificate

 private:
  template <int Bytes, class Vector, int Rows, int Parts>
  void sum_gradients(Point* at, int first, Vector (&gradient)[Rows][Parts]);
  template <int Bytes>
  void sweep(Point* moved, bool damped);
  template <int Bytes>
  void multiply();
  template <int Bytes>
  void find_violated();
  template <int Bytes>
  float tighten(Pentagon& pentagon, int given);
  void update_multipliers();
  void add_pentagons();
  void load_couplings(bool takes_means);
  double lagrangian(Point* at);

  Meter& meter_;
  const Form* form_ = nullptr;
  float penalty_ = 0;  // of the augmented Lagrangian
  // Loops take whole vectors of columns and whole blocks of rows, and so run past `size_`. They
  // stay within `stride_`, which is `size_` rounded up to a multiple of kMostLanes.
  int size_ = 0, stride_ = 0;
  // The upper half of a square of `stride_`. Its diagonal and its padding are zeros.
  AlignedFloats couplings_;
  // Likewise of the points' inner products. Its padding may hold anything, so readers mask it.
  AlignedFloats products_;
  AlignedFloats transposed_;  // kRank rows of `stride_`, padded with zeros
  std::vector<Point> polished_, velocity_;
  std::vector<float> applied_;  // the multiplier of each inequality that `couplings_` holds
  std::vector<float> damping_;  // for each point, by the inequalities that it is in
  std::vector<Violated<Triangle>> violated_;
  Random random_;
};

}  // namespace maxdpll::sdp
