// What is left of a formula when all but a few variables keep their values.
#pragma once

#include "solvers/lns/incumbent.hpp"

namespace maxdpll::lns {

template <class W>
class Restriction {
 public:
  Restriction(const Constraints<W>& constraints, Meter& meter)
      : constraints_(constraints), meter_(meter), freed_true_(constraints.first_group) {}

  // Its variable i is free[i], and its costs differ from the whole's by a constant. The time is in
  // proportion to the occurrences of those variables.
  Formula<Wide> formula(const Incumbent<W>& incumbent, const std::vector<Var>& free) {
    list_places(incumbent, free);
    FormulaBuilder<Wide> builder(count_of(free), places_.size() / 2, meter_);
    for (auto first = places_.begin(), last = first; first != places_.end(); first = last) {
      const int constraint = first->constraint;
      while (last != places_.end() && last->constraint == constraint) ++last;
      if (constraints_.is_clause(constraint)) {
        clause_.clear();
        for (auto place = first; place != last; ++place) clause_.push_back(place->literal);
        const W weight = constraints_.formula.weights[constraint];
        builder.add(clause_, weight == kHard<W> ? kHard<Wide> : weight);
        continue;
      }
      Row row{{}, incumbent.slack(constraint)};
      for (auto place = first; place != last; ++place) {
        const Wide coefficient = coefficients_[place->coefficient];
        row.terms.push_back({place->literal, coefficient});
        if (incumbent.values()[free[var_of(place->literal)]] == is_positive(place->literal))
          row.bound += coefficient;
      }
      builder.add_row(std::move(row));
    }
    return builder.finish();
  }

 private:
  struct Place {
    int constraint;
    Lit literal;      // in the new numbering
    int coefficient;  // where it stands
  };

  // By constraint, without the clauses that a fixed variable satisfies.
  void list_places(const Incumbent<W>& incumbent, const std::vector<Var>& free) {
    const auto count_freed = [&](int step) {
      for (Var variable : free)
        for (int clause : constraints_.clauses_with(incumbent.true_literal(variable)))
          freed_true_[clause] += step;
    };
    places_.clear();
    coefficients_.clear();
    count_freed(1);
    for (int index = 0; index < count_of(free); ++index) {
      for (const bool value : {true, false}) {
        const Lit literal = literal_of(free[index], value), renamed = literal_of(index, value);
        for (int clause : constraints_.clauses_with(literal))
          if (freed_true_[clause] == incumbent.true_literals(clause))
            places_.push_back({clause, renamed, 0});
        constraints_.for_each_row(literal, [&](int row, Wide coefficient) {
          places_.push_back({row, renamed, count_of(coefficients_)});
          coefficients_.push_back(coefficient);
        });
        meter_.spend(20 + 4 * constraints_.clauses_with(literal).size());
      }
    }
    count_freed(-1);
    std::sort(places_.begin(), places_.end(), [](const Place& a, const Place& b) {
      return std::pair(a.constraint, a.literal) < std::pair(b.constraint, b.literal);
    });
    meter_.spend(50 * places_.size());
  }

  const Constraints<W>& constraints_;
  Meter& meter_;
  std::vector<int> freed_true_;  // of each clause, and 0 between uses
  std::vector<Place> places_;
  std::vector<Wide> coefficients_;
  std::vector<Lit> clause_;
};

}  // namespace maxdpll::lns
