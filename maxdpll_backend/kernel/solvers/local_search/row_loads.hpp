// The rows' part of a walk: what each weighs now, and what flipping each of its terms would gain.
// A broken row costs its penalty once for every typical term that it is over by.
#pragma once

#include "formula/formula.hpp"
#include "params/local_search.hpp"

namespace maxdpll::local_search {

// Penalties only steer the walk, so they may be rounded. Costs are exact.
using Penalty = std::int64_t;

class RowLoads {
 public:
  RowLoads(const std::vector<Row>& rows, int variables, Meter& meter)
      : rows_(rows), meter_(meter), places_(rows.empty() ? 0 : variables) {
    for (int index = 0; index < count_of(rows); ++index) {
      const std::vector<Term>& terms = rows[index].terms;
      State& state = states_.emplace_back();
      state.unit = static_cast<double>(rows[index].total()) / count_of(terms);
      for (const auto& [literal, coefficient] : terms) {
        places_[var_of(literal)].emplace_back(index, count_of(state.terms));
        state.terms.push_back({literal, static_cast<double>(coefficient) / state.unit, 0});
      }
      meter.spend(60 * terms.size());
    }
  }

  int size() const { return count_of(rows_); }
  bool is_broken(int row) const { return states_[row].excess > 0; }
  Penalty penalty(int row) const { return states_[row].penalty; }

  // In these, add_gain(variable, amount) hears of every change.
  template <class AddGain>
  void reset(int row, const Model& values, Penalty penalty, AddGain add_gain) {
    State& state = states_[row];
    state.excess = -rows_[row].bound;
    for (const Term& term : rows_[row].terms)
      state.excess += holds(values, term.literal) ? term.coefficient : 0;
    for (Share& term : state.terms) term.gain = 0;
    set_penalty(row, values, penalty, add_gain);
  }

  template <class AddGain>
  void set_penalty(int row, const Model& values, Penalty penalty, AddGain add_gain) {
    State& state = states_[row];
    state.penalty = penalty;
    const double excess = static_cast<double>(state.excess) / state.unit, now = burden(excess);
    for (Share& term : state.terms) {
      const double then = burden(excess + (holds(values, term.literal) ? -term.size : term.size));
      const auto gain = static_cast<Penalty>(static_cast<double>(penalty) * (now - then));
      if (gain != term.gain) add_gain(var_of(term.literal), gain - std::exchange(term.gain, gain));
    }
    meter_.spend(20 + 7 * state.terms.size());
  }

  // The variable has flipped, and its own gain is left to the caller. Calls changed(row) for each
  // row that has broken or mended.
  template <class AddGain, class Changed>
  void follow_flip(Var variable, const Model& values, AddGain add_gain, Changed changed) {
    for (const auto& [row, position] : places_[variable]) {
      State& state = states_[row];
      const auto& [literal, coefficient] = rows_[row].terms[position];
      const Wide before = state.excess, heaviest = rows_[row].terms[0].coefficient;
      state.excess += holds(values, literal) ? coefficient : -coefficient;
      state.terms[position].gain = -state.terms[position].gain;
      meter_.spend(15);
      // Far from the bound, no other term's gain changes.
      if (std::max(before, state.excess) <= -heaviest || std::min(before, state.excess) > heaviest)
        continue;
      set_penalty(row, values, state.penalty, add_gain);
      if ((before > 0) != (state.excess > 0)) changed(row);
    }
  }

 private:
  struct Share {
    Lit literal;
    double size;
    Penalty gain;
  };
  struct State {
    Wide excess = 0;
    double unit = 1;
    Penalty penalty = 0;
    std::vector<Share> terms;
  };

  static double burden(double excess) {
    return excess > kLeastExcess ? kBreachBurden + (1 - kBreachBurden) * excess : 0;
  }

  const std::vector<Row>& rows_;
  Meter& meter_;
  std::vector<State> states_;
  std::vector<std::vector<std::pair<int, int>>> places_;  // row and position, for each variable
};

}  // namespace maxdpll::local_search
