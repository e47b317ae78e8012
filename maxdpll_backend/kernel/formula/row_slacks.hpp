// What the true literals leave of each row's bound, and so which literals no longer fit.
#pragma once

#include "formula/clause_list.hpp"
#include "formula/row.hpp"

namespace maxdpll {

class RowSlacks {
 public:
  // Each row has its largest coefficient first.
  RowSlacks(std::vector<Row> rows, int variables, Meter& meter) : rows_(std::move(rows)) {
    if (rows_.empty()) return;
    starts_.resize(2 * static_cast<std::size_t>(variables) + 2);
    is_counted_.resize(variables);
    for (const Row& row : rows_) {
      states_.push_back({row.bound, row.terms[0].coefficient});
      for (const Term& term : row.terms) ++starts_[term.literal + 2];
      meter.spend(20 * row.terms.size());
    }
    for (std::size_t i = 2; i < starts_.size(); ++i) starts_[i] += starts_[i - 1];
    places_.resize(starts_.back());
    for (int index = 0; index < count_of(rows_); ++index)
      for (const Term& term : rows_[index].terms)
        places_[starts_[term.literal + 1]++] = {term.coefficient, index};
  }

  bool empty() const { return rows_.empty(); }
  const Row& row(int index) const { return rows_[index]; }
  Wide slack(int index) const { return states_[index].slack; }
  Ticks ticks_for(Lit literal) const { return 8 * places(literal).size(); }

  // The literal has become true. Calls review(index) for each of its rows in which some term is now
  // heavier than the slack, until that returns false.
  template <class Review>
  bool count(Lit literal, Review review) {
    is_counted_[var_of(literal)] = 1;
    bool is_consistent = true;
    for (const auto& [coefficient, index] : places(literal)) {
      State& state = states_[index];
      state.slack -= coefficient;
      if (is_consistent && state.slack < state.heaviest) is_consistent = review(index);
    }
    return is_consistent;
  }
  // It is no longer true. It need not have been counted.
  void uncount(Lit literal) {
    if (!std::exchange(is_counted_[var_of(literal)], 0)) return;
    for (const auto& [coefficient, index] : places(literal)) states_[index].slack += coefficient;
  }

 private:
  struct Place {
    Wide coefficient;
    int row;
  };
  struct State {
    Wide slack, heaviest;
  };

  Span<Place> places(Lit literal) const {
    return {places_.data() + starts_[literal], places_.data() + starts_[literal + 1]};
  }

  std::vector<Row> rows_;
  std::vector<State> states_;
  std::vector<std::size_t> starts_;
  std::vector<Place> places_;
  std::vector<std::uint8_t> is_counted_;
};

}  // namespace maxdpll
