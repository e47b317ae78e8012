// Unit propagation from one literal at a time, over clauses and at-most-one groups.
#pragma once

#include "formula/clause_list.hpp"

namespace maxdpll::oll {

class Prober {
 public:
  Prober(const ClauseList& clauses, const ClauseList& groups, int variables, Meter& meter)
      : meter_(meter),
        clauses_(clauses),
        groups_(groups),
        in_clauses_(clauses_, variables, meter),
        in_groups_(groups_, variables, meter),
        tallies_(clauses.size()),
        is_true_(2 * static_cast<std::size_t>(variables)) {}

  Ticks size() const { return count_of(clauses_.literals()) + Ticks{count_of(groups_.literals())}; }

  // False if the unit clauses lead to a conflict.
  bool start() {
    for (int index = 0; index < clauses_.size(); ++index)
      if (clauses_[index].size() == 1 && !assign(clauses_[index][0])) return false;
    if (!propagate()) return false;
    kept_ = trail_.size();
    for (Tally& tally : tallies_) tally.at_start = tally.count;
    return true;
  }
  // False on a conflict. Otherwise `implied` lists what follows.
  bool probe(Lit literal) {
    for (; trail_.size() > kept_; trail_.pop_back()) is_true_[trail_.back()] = false;
    ++probes_;
    return assign(literal) && propagate();
  }
  Span<Lit> implied() const { return {trail_.data() + kept_, trail_.data() + trail_.size()}; }

 private:
  // A clause's false literals, as of one probe.
  struct Tally {
    int probe = 0, count = 0, at_start = 0;
  };

  bool assign(Lit literal) {
    if (is_true_[negated(literal)]) return false;
    if (!is_true_[literal]) trail_.push_back(literal);
    is_true_[literal] = true;
    return true;
  }
  bool propagate() {
    for (std::size_t next = kept_; next < trail_.size(); ++next) {
      const Lit literal = trail_[next];
      for (int index : in_clauses_[negated(literal)])
        if (is_nearly_false(index) && !revisit(clauses_[index])) return false;
      for (int index : in_groups_[literal]) {
        meter_.spend(3 * count_of(groups_[index]));
        for (Lit other : groups_[index])
          if (other != literal && !assign(negated(other))) return false;
      }
    }
    return true;
  }
  // One more of its literals is false. Reading a long clause each time would be quadratic.
  bool is_nearly_false(int index) {
    const int size = count_of(clauses_[index]);
    if (size <= 3) return true;
    Tally& tally = tallies_[index];
    meter_.spend(4);
    if (std::exchange(tally.probe, probes_) != probes_) tally.count = tally.at_start;
    return ++tally.count >= size - 1;
  }
  bool revisit(Span<Lit> clause) {
    Lit open = kNoLit;
    for (Lit literal : clause) {
      meter_.spend(4);
      if (is_true_[negated(literal)] || literal == open) continue;
      if (is_true_[literal] || open != kNoLit) return true;
      open = literal;
    }
    return open != kNoLit && assign(open);
  }

  Meter& meter_;
  const ClauseList &clauses_, &groups_;
  const Occurrences in_clauses_, in_groups_;
  std::vector<Tally> tallies_;
  int probes_ = 0;
  std::vector<std::uint8_t> is_true_;
  std::vector<Lit> trail_;
  std::size_t kept_ = 0;  // what the unit clauses alone put on the trail
};

}  // namespace maxdpll::oll
