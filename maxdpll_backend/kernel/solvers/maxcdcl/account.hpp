// What the false soft literals of the trail cost.
#pragma once

#include "sat/trail.hpp"
#include "solvers/maxcdcl/objective.hpp"

namespace maxdpll::maxcdcl {

template <class W>
class Account {
 public:
  explicit Account(const Objective<W>& objective)
      : objective_(objective), paid_(objective.constant) {}

  W paid() const { return paid_; }

  void catch_up(const sat::Trail& trail) {
    for (; counted_ < trail.size(); ++counted_) {
      const Lit literal = trail[counted_];
      if (objective_.costs[literal] == 0) continue;
      paid_ += objective_.costs[literal];
      if (trail.level_of(literal) > 0) falsified_.push_back({negated(literal), counted_});
    }
  }
  void rewind(int trail_size) {
    for (; !falsified_.empty() && falsified_.back().position >= trail_size; falsified_.pop_back())
      paid_ -= objective_.weight(falsified_.back().soft);
    counted_ = std::min(counted_, trail_size);
  }

  // Adds false soft literals that, with those of level 0, cost all but `slack` of what is paid.
  void explain(W slack, std::vector<Lit>& literals) const {
    for (auto entry = falsified_.rbegin(); entry != falsified_.rend(); ++entry) {
      if (const W weight = objective_.weight(entry->soft); weight <= slack) {
        slack -= weight;
      } else {
        literals.push_back(entry->soft);
      }
    }
  }

 private:
  struct Falsified {
    Lit soft;
    int position;
  };

  const Objective<W>& objective_;
  W paid_;
  std::vector<Falsified> falsified_;
  int counted_ = 0;
};

}  // namespace maxdpll::maxcdcl
