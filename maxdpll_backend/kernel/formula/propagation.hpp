// A partial assignment, with all that hard clauses, groups and rows force. It gives no reasons.
#pragma once

#include "formula/formula.hpp"
#include "formula/row_slacks.hpp"

namespace maxdpll {

class Propagation {
 public:
  // The formula outlives it.
  template <class W>
  Propagation(const Formula<W>& formula, Meter& meter);

  // Whether the formula contradicts itself before anything is assigned.
  bool is_refuted() const { return is_refuted_; }
  bool is_true(Lit literal) const { return values_[literal] > 0; }
  bool is_false(Lit literal) const { return values_[literal] < 0; }
  bool is_free(Var variable) const { return values_[2 * variable] == 0; }
  const std::vector<Lit>& trail() const { return trail_; }
  int size() const { return count_of(trail_); }

  // False at a contradiction, after which only `shrink` may be called.
  bool assign(Lit literal) { return push(literal) && propagate(); }
  bool assign(Span<Lit> literals) {
    for (Lit literal : literals)
      if (!push(literal)) return false;
    return propagate();
  }
  // Back to a size that it had after an `assign` that succeeded.
  void shrink(int kept);

 private:
  struct Watch {
    Lit blocker;
    int clause;  // where its length stands, before its literals
  };

  bool push(Lit literal) {
    if (values_[literal] != 0) return values_[literal] > 0;
    values_[literal] = 1;
    values_[negated(literal)] = -1;
    trail_.push_back(literal);
    return true;
  }
  bool propagate();
  bool propagate_exclusions(Lit literal);
  bool propagate_clauses(Lit falsified);
  bool propagate_row(int index);

  Meter& meter_;
  const ClauseList& groups_;
  Occurrences groups_with_;
  RowSlacks slacks_;
  std::vector<std::size_t> implied_starts_;
  std::vector<Lit> implied_, arena_, trail_;
  std::vector<std::vector<Watch>> watches_;
  std::vector<std::int8_t> values_;
  int propagated_ = 0;
  Ticks ticks_ = 0;
  bool is_refuted_ = false;
};

}  // namespace maxdpll
