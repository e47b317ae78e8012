// How much the bound has risen, for each unit by which a literal's value had to (Bénichou and
// others).
#pragma once

#include <algorithm>
#include <cmath>

#include "formula/formula.hpp"
#include "params/branch_and_cut.hpp"

namespace maxdpll::branch_and_cut {

class PseudoCosts {
 public:
  template <class W>
  PseudoCosts(const Formula<W>& formula, Meter& meter)
      : means_(2 * static_cast<std::size_t>(formula.variables)), reaches_(formula.variables, 1) {
    for (const ClauseList* list : {&formula.clauses, &formula.groups})
      for (Lit literal : list->literals()) ++reaches_[var_of(literal)];
    for (const Row& row : formula.rows)
      for (const Term& term : row.terms) ++reaches_[var_of(term.literal)];
    meter.spend(2 * formula.size() + 20 * reaches_.size());
    if (reaches_.empty()) return;
    std::vector<float> ranked = reaches_;
    std::nth_element(ranked.begin(), ranked.begin() + ranked.size() / 2, ranked.end());
    const float usual = ranked[ranked.size() / 2];
    for (float& reach : reaches_) reach = reach > kTellingReach * usual ? reach / usual : 1;
  }

  void note(Lit literal, double distance, double gain) {
    const double rate = std::max(gain, 0.0) / distance;
    if (!std::isfinite(rate)) return;
    means_[literal].add(rate);
    overall_[literal & 1].add(rate / reaches_[var_of(literal)]);
  }
  // Takes each of another thread's means that rests on more.
  void learn_from(const PseudoCosts& other) {
    for (std::size_t literal = 0; literal < means_.size(); ++literal)
      if (other.means_[literal].count > means_[literal].count)
        means_[literal] = other.means_[literal];
    for (int sign : {0, 1})
      if (other.overall_[sign].count > overall_[sign].count) overall_[sign] = other.overall_[sign];
  }
  int observations(Var variable) const {
    return std::min(means_[2 * variable].count, means_[2 * variable + 1].count);
  }
  double gain(Lit literal, double distance) const {
    if (means_[literal].count > 0) return distance * means_[literal].value;
    const Mean& overall = overall_[literal & 1];
    return distance * reaches_[var_of(literal)] * (overall.count > 0 ? overall.value : kFirstGain);
  }

 private:
  struct Mean {
    void add(double sample) {
      count = std::min(count + 1, kPseudoCostMemory);
      value += (sample - value) / count;
    }
    double value = 0;
    int count = 0;
  };

  std::vector<Mean> means_;
  // A variable that has not been tried counts for more if it is in far more constraints than most.
  // So whether to open a depot is tried before whom it serves.
  std::vector<float> reaches_;
  Mean overall_[2];  // for each unit of reach
};

}  // namespace maxdpll::branch_and_cut
