// The semidefinite relaxation of a form, tightened by triangle inequalities as in Biq Mac (Rendl,
// Rinaldi and Wiegele) and by pentagonal ones as in BiqBin (Gusmeroli and others). Each sign
// becomes a unit vector of low rank, improved by coordinate descent (Wang, Chang and Kolter's
// mixing method) on an augmented Lagrangian. Nothing here needs to be accurate: only a Certificate
// prunes.
#pragma once

#include "base/meter.hpp"
#include "base/random.hpp"
#include "quadratic/form.hpp"

namespace maxdpll::quadratic {

constexpr int kRank = 32;
struct alignas(64) Point {
  float at[kRank];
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
    return reinterpret_cast<const float*>(
        products_.data())[std::min(i, j) * stride_ + std::max(i, j)];
  }

  std::vector<Point> points;
  std::vector<Triangle> triangles;
  std::vector<Pentagon> pentagons;
  std::vector<float> diagonal;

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
  float* couplings() { return reinterpret_cast<float*>(couplings_.data()); }
  float* products() { return reinterpret_cast<float*>(products_.data()); }

  Meter& meter_;
  const Form* form_ = nullptr;
  int size_ = 0, stride_ = 0;
  float step_ = 0;
  std::vector<Point> couplings_, products_;  // the upper halves of two matrices
  std::vector<Point> transposed_, polished_, velocity_;
  std::vector<float> applied_;  // the multiplier of each inequality that `couplings_` holds
  std::vector<float> damping_;
  std::vector<Triangle> violated_;
  Random random_;
};

}  // namespace maxdpll::quadratic
