// A signed sum of literals, gathered by variable.
#pragma once

#include "formula/row.hpp"

namespace maxdpll::proof {

class Balance {
 public:
  void add(Lit literal, Wide weight) {
    if (!is_positive(literal)) constant += weight;
    terms_.emplace_back(var_of(literal), is_positive(literal) ? weight : -weight);
  }

  // That the sum is no more than this.
  Row at_most(Wide most) {
    const auto by_variable = [](const auto& a, const auto& b) { return a.first < b.first; };
    if (!std::is_sorted(terms_.begin(), terms_.end(), by_variable))
      std::sort(terms_.begin(), terms_.end(), by_variable);
    Row row{{}, most - constant};
    for (auto term = terms_.begin(); term != terms_.end();) {
      const Var variable = term->first;
      Wide slope = 0;
      for (; term != terms_.end() && term->first == variable; ++term) slope += term->second;
      if (slope != 0)
        row.terms.push_back({literal_of(variable, slope > 0), std::max(slope, -slope)});
      row.bound -= std::min<Wide>(slope, 0);
    }
    return row;
  }

  Wide constant = 0;

 private:
  std::vector<std::pair<Var, Wide>> terms_;
};

}  // namespace maxdpll::proof
