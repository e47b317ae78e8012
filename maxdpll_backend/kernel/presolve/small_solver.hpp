// Plain DPLL, for the small questions that rules ask about hard clauses.
#pragma once

#include <algorithm>
#include <numeric>

#include "formula/clause_list.hpp"
#include "params/presolve.hpp"

namespace maxdpll::presolve {

enum class Answer { kModel, kNoModel, kUnknown };

// The same calls give the same answers. No clause is empty.
class SmallSolver {
 public:
  SmallSolver(const ClauseList& clauses, int variables, Meter& meter)
      : meter_(meter),
        clauses_with_(clauses, variables, meter),
        is_true_(2 * static_cast<std::size_t>(variables)),
        order_(variables),
        phases_(variables),
        model_(variables) {
    for (int clause = 0; clause < clauses.size(); ++clause) {
      const Span<Lit> literals = clauses[clause];
      if (literals.size() == 1) units_.push_back(literals[0]);
      whole_.push_back({count_of(literals),
                        std::accumulate(literals.begin(), literals.end(), 0, std::bit_xor<>())});
      meter.spend(5);
    }
    rests_ = whole_;
    // Busy variables first: the inputs of gates then decide the gates.
    std::iota(order_.begin(), order_.end(), 0);
    std::stable_sort(order_.begin(), order_.end(), [&](Var a, Var b) {
      meter.spend(5);
      return occurrences(2 * a) + occurrences(2 * a + 1) >
             occurrences(2 * b) + occurrences(2 * b + 1);
    });
    for (Var variable = 0; variable < variables; ++variable)
      phases_[variable] = occurrences(2 * variable) > occurrences(2 * variable + 1);
  }

  std::size_t occurrences(Lit literal) const { return clauses_with_[literal].size(); }
  void prefer(Lit literal) { make_true(phases_, literal); }

  // Unit propagation alone. False if it meets a conflict.
  bool propagates(const std::vector<Lit>& assumptions) {
    undo_to(0);
    return also_propagates(units_) && also_propagates(assumptions);
  }
  // On top of a call that met none.
  bool also_propagates(const std::vector<Lit>& assumptions) {
    meter_.spend(assumptions.size());
    const auto set = [&](Lit literal) { return assign(literal); };
    return std::all_of(assumptions.begin(), assumptions.end(), set) && propagate();
  }
  // What the last call made true.
  const std::vector<Lit>& trail() const { return trail_; }
  bool is_true(Lit literal) const { return is_true_[literal]; }

  // Gives up at the first conflict after so much effort.
  Answer solve(const std::vector<Lit>& assumptions, Ticks effort) {
    return propagates(assumptions) ? search(effort) : Answer::kNoModel;
  }
  // The same, after a propagation that met no conflict.
  Answer search(Ticks effort) {
    const Ticks deadline = meter_.spent() + effort;
    std::vector<std::pair<std::size_t, std::size_t>> decisions;  // places in the trail and order
    for (std::size_t next = 0; next < order_.size(); ++next) {
      meter_.spend(3);
      const Lit literal = literal_of(order_[next], phases_[order_[next]]);
      if (is_true_[literal] || is_true_[negated(literal)]) continue;
      decisions.emplace_back(trail_.size(), next);
      for (assign(literal); !propagate(); decisions.pop_back()) {
        if (decisions.empty()) return Answer::kNoModel;
        if (meter_.spent() > deadline) return Answer::kUnknown;
        const Lit failed = trail_[decisions.back().first];
        undo_to(decisions.back().first);
        assign(negated(failed));
        next = decisions.back().second;
      }
    }
    for (Lit literal : trail_) make_true(model_, literal);
    return Answer::kModel;
  }
  const Model& model() const { return model_; }

 private:
  // A clause's literals that have not been propagated as false.
  struct Rest {
    int count;
    Lit literals;  // their exclusive or, which is the literal when there is just one
  };

  bool assign(Lit literal) {
    if (is_true_[negated(literal)]) return false;
    if (!std::exchange(is_true_[literal], 1)) trail_.push_back(literal);
    return true;
  }

  bool propagate() {
    bool is_consistent = true;
    while (is_consistent && propagated_ < trail_.size()) {
      const Lit falsified = negated(trail_[propagated_++]);
      const Span<int> shortened = clauses_with_[falsified];
      meter_.spend(8 + 6 * shortened.size());
      for (int clause : shortened) {
        Rest& rest = rests_[clause];
        rest.literals ^= falsified;
        if (--rest.count <= 1) is_consistent &= rest.count == 1 && assign(rest.literals);
      }
    }
    return is_consistent;
  }

  void undo_to(std::size_t size) {
    if (size == 0 && kInverseResetShare * propagated_ > order_.size()) {
      rests_ = whole_;
      propagated_ = 0;
    }
    for (; propagated_ > size; --propagated_) {
      const Lit falsified = negated(trail_[propagated_ - 1]);
      for (int clause : clauses_with_[falsified]) {
        rests_[clause].literals ^= falsified;
        ++rests_[clause].count;
      }
    }
    for (; trail_.size() > size; trail_.pop_back()) is_true_[trail_.back()] = 0;
  }

  Meter& meter_;
  Occurrences clauses_with_;
  std::vector<std::uint8_t> is_true_;
  std::vector<Rest> whole_, rests_;
  std::vector<Lit> units_, trail_;
  std::size_t propagated_ = 0;
  std::vector<Var> order_;
  Model phases_, model_;
};

}  // namespace maxdpll::presolve
