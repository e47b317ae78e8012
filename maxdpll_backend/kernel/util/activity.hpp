// Orders variables by their part in recent conflicts: VSIDS (Moskewicz and others), with the
// growing increment of Eén and Sörensson.
#pragma once

#include "util/types.hpp"

namespace maxdpll {

class Activity {
 public:
  explicit Activity(int variables) : scores_(variables), positions_(variables, kAbsent) {}

  void grow(int variables) {
    scores_.resize(variables);
    positions_.resize(variables, kAbsent);
  }
  bool empty() const { return heap_.empty(); }
  double score(Var variable) const { return scores_[variable]; }
  void insert(Var variable) {
    if (positions_[variable] != kAbsent) return;
    heap_.push_back(variable);
    rise(variable, count_of(heap_) - 1);
  }
  Var pop() {
    const Var best = heap_[0], last = heap_.back();
    heap_.pop_back();
    positions_[best] = kAbsent;
    if (!heap_.empty()) sink_from_top(last);
    return best;
  }

  void bump(Var variable, double share = 1) {
    scores_[variable] += share * increment_;
    if (positions_[variable] != kAbsent) rise(variable, positions_[variable]);
  }
  void decay(double factor) {
    if ((increment_ /= factor) < kLargest) return;
    for (double& each : scores_) each /= kLargest;
    increment_ /= kLargest;
  }

 private:
  static constexpr int kAbsent = -1;
  static constexpr double kLargest = 1e150;

  void place(Var variable, int position) {
    heap_[position] = variable;
    positions_[variable] = position;
  }
  void rise(Var variable, int position) {
    while (position > 0 && scores_[heap_[(position - 1) / 2]] < scores_[variable]) {
      place(heap_[(position - 1) / 2], position);
      position = (position - 1) / 2;
    }
    place(variable, position);
  }
  void sink_from_top(Var variable) {
    int position = 0;
    for (int child = 1; child < count_of(heap_); child = 2 * position + 1) {
      child += child + 1 < count_of(heap_) && scores_[heap_[child + 1]] > scores_[heap_[child]];
      if (scores_[heap_[child]] <= scores_[variable]) break;
      place(heap_[child], position);
      position = child;
    }
    place(variable, position);
  }

  std::vector<double> scores_;
  std::vector<Var> heap_;
  std::vector<int> positions_;
  double increment_ = 1;
};

}  // namespace maxdpll
