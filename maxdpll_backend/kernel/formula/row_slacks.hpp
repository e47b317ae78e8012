// What the true literals leave of each row's bound, and so which literals no longer fit.
#pragma once

#include "formula/clause_list.hpp"
#include "formula/row.hpp"

namespace maxdpll {

class RowSlacks {
 public:
  RowSlacks() = default;
  RowSlacks(std::vector<Row> rows, int variables, Meter& meter) {
    if (!rows.empty()) grow(variables);
    for (Row& row : rows) {
      meter.spend(40 * row.terms.size());
      add(std::move(row));
    }
  }

  // Every literal that it is given must be below the count.
  void grow(int variables) {
    places_.resize(2 * static_cast<std::size_t>(variables));
    is_counted_.resize(variables);
  }
  // Its largest coefficient comes first, and none of its variables is counted at present.
  void add(Row row) {
    for (const Term& term : row.terms)
      places_[term.literal].push_back({term.coefficient, count_of(rows_)});
    states_.push_back({row.bound, row.terms[0].coefficient});
    rows_.push_back(std::move(row));
  }

  bool empty() const { return rows_.empty(); }
  const Row& row(int index) const { return rows_[index]; }
  Wide slack(int index) const { return states_[index].slack; }
  Ticks ticks_for(Lit literal) const { return 8 * places_[literal].size(); }

  // The literal has become true. Calls review(index) for each of its rows in which some term is now
  // heavier than the slack, until that returns false.
  template <class Review>
  bool count(Lit literal, Review review) {
    is_counted_[var_of(literal)] = 1;
    bool is_consistent = true;
    for (const auto& [coefficient, index] : places_[literal]) {
      State& state = states_[index];
      state.slack -= coefficient;
      if (is_consistent && state.slack < state.heaviest) is_consistent = review(index);
    }
    return is_consistent;
  }
  // It is no longer true. It need not have been counted.
  void uncount(Lit literal) {
    if (!std::exchange(is_counted_[var_of(literal)], 0)) return;
    for (const auto& [coefficient, index] : places_[literal]) states_[index].slack += coefficient;
  }

 private:
  struct Place {
    Wide coefficient;
    int row;
  };
  struct State {
    Wide slack, heaviest;
  };

  std::vector<Row> rows_;
  std::vector<State> states_;
  std::vector<std::vector<Place>> places_;  // of each literal
  std::vector<std::uint8_t> is_counted_;
};

}  // namespace maxdpll
