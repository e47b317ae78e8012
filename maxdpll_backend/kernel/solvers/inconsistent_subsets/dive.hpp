// A light branch and bound for the last of a node's gap. It keeps the node's subsets and adds to
// them by unit propagation alone, so its own nodes are far cheaper. It seeks no model.
#pragma once

#include <functional>

#include "params/inconsistent_subsets.hpp"
#include "solvers/inconsistent_subsets/spare.hpp"

namespace maxdpll::inconsistent_subsets {

template <class W>
class Dive {
 public:
  Dive(Propagator& propagator, Spare<W>& spare, W typical_weight)
      : propagator_(propagator),
        spare_(spare),
        typical_(typical_weight),
        occurrences_(propagator.clauses().padding()) {}

  // The widest gap that is worth a try.
  W reach() const {
    return typical_ * (reach_ / kReachSteps) + typical_ / kReachSteps * (reach_ % kReachSteps);
  }

  // Whether it shows that every model costs `gap` more than the subsets so far.
  bool closes(const std::vector<Var>& variables, W gap) {
    rank(variables);
    propagator_.open_locks();
    conflicts_left_ = kMostDiveConflicts;
    const bool is_closed = branch(gap);
    // The reach settles where half of the widest dives are cheap.
    if (gap > reach() - typical_) {
      const bool was_cheap = is_closed && kMostDiveConflicts - conflicts_left_ <= kCheapDive;
      reach_ = std::clamp(reach_ + (was_cheap ? 1 : -1), kReachSteps, kFarthestReach * kReachSteps);
    }
    return is_closed;
  }

 private:
  void rank(const std::vector<Var>& variables) {
    propagator_.count_occurrences(variables, kBinaryWeightInDive, occurrences_);
    ranked_.clear();
    for (Var variable : variables) {
      const std::int64_t to_true = occurrences_[2 * variable];
      ranked_.push_back(to_true * occurrences_[2 * variable + 1] << 16 | variable);
    }
    std::sort(ranked_.begin(), ranked_.end(), std::greater<>());
    order_.clear();
    for (std::int64_t ranked : ranked_) order_.push_back(ranked & 0xFFFF);
  }

  bool branch(W gap) {
    const auto earlier = spare_.borrowed();
    const bool is_closed = add_subsets_and_branch(gap);
    spare_.give_back(earlier);
    return is_closed;
  }

  bool add_subsets_and_branch(W gap) {
    while (gap > spare_.crumb() && propagator_.find_by_units()) {
      --conflicts_left_;
      const W weight = spare_.worth(gap);
      if ((gap -= weight) == 0) return true;
      if (propagator_.locks().count() == Locks::kMostSubsets) return false;
      spare_.borrow(weight);
    }
    // Any subset would do now, so none is worked out.
    if (gap <= spare_.crumb()) return propagator_.refutes(order_, conflicts_left_);
    const Lit literal = conflicts_left_ > 0 ? propagator_.choose(order_) : kNoLit;
    if (literal == kNoLit) return false;
    for (Lit side : {literal, negated(literal)}) {
      const Propagator::Stop outer = propagator_.assume(side);
      const bool is_closed = branch(gap);
      propagator_.retract(outer);
      if (!is_closed) return false;
    }
    return true;
  }

  Propagator& propagator_;
  Spare<W>& spare_;
  const W typical_;
  int reach_ = kFirstReach * kReachSteps;  // in steps of a typical weight
  int conflicts_left_ = 0;
  std::vector<int> occurrences_;      // of each literal
  std::vector<std::int64_t> ranked_;  // a score, and a variable in the low 16 bits
  std::vector<Var> order_;
};

}  // namespace maxdpll::inconsistent_subsets
