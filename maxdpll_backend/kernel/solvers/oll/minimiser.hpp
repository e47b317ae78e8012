// Shrinks a core by trying to drop each literal, one short SAT call at a time.
#pragma once

#include "solvers/oll/oracle.hpp"

namespace maxdpll::oll {

// Literals of the objective that cannot all hold, given the `conditions`.
struct Core {
  // From the oracle's last answer. `all_conditions` is sorted.
  static Core last_of(const Oracle& oracle, const std::vector<Lit>& all_conditions);

  std::vector<Lit> literals, conditions;
  // Whether all but one of them seem able to hold, so that exhausting it would be in vain.
  bool is_tight = false;
};

class Minimiser {
 public:
  // The core's literals are tried from the last. One that took `effort` conflicts to find gets
  // more.
  Minimiser(Core core, std::int64_t effort, const Oracle& oracle);

  // False once it is done. `conditions` are assumed in their order, and `sorted` has the same.
  bool step(Oracle& oracle, const std::vector<Lit>& conditions, const std::vector<Lit>& sorted);
  Core result() const;
  int dropped() const { return first_size_ - size(); }

 private:
  int size() const { return count_of(needed_) + count_of(untried_); }

  std::vector<Lit> needed_, untried_, conditions_;
  const int first_size_;
  const std::int64_t full_budget_;
  std::int64_t last_conflict_;
  bool is_tight_ = false;
};

}  // namespace maxdpll::oll
