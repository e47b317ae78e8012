// An inequality that is being derived: Σ coefficient·literal ≥ degree, in whole numbers.
#pragma once

#include <algorithm>

#include "util/types.hpp"

namespace maxdpll::cutting_planes {

// Of an inequality that is kept. Its coefficient is at most kLargestCoefficient.
struct Summand {
  Lit literal;
  std::int32_t coefficient;
};
constexpr std::int64_t kLargestCoefficient = 1 << 30;

// Terms end to end, for what needs no lookup.
struct Inequality {
  // Each of these keeps every point that met it.

  void saturate() {
    for (Summand& term : terms)
      term.coefficient =
          static_cast<std::int32_t>(std::min<std::int64_t>(term.coefficient, degree));
  }
  // Rounding up. The degree is positive.
  void divide(std::int32_t divisor) {
    for (Summand& term : terms) term.coefficient = (term.coefficient - 1) / divisor + 1;
    degree = (degree - 1) / divisor + 1;
  }
  // Drops the terms for which is_dropped(term), as if their literals were true.
  template <class IsDropped>
  void weaken(IsDropped is_dropped) {
    const auto goes = [&](const Summand& term) {
      return is_dropped(term) && (degree -= term.coefficient, true);
    };
    terms.erase(std::remove_if(terms.begin(), terms.end(), goes), terms.end());
  }

  std::vector<Summand> terms;
  std::int64_t degree = 0;
};

class Sum {
 public:
  explicit Sum(int variables)
      : coefficients_(2 * static_cast<std::size_t>(variables)), is_listed_(variables) {}

  std::int64_t coefficient(Lit literal) const { return coefficients_[literal]; }
  Wide degree() const { return degree_; }
  int size() const { return count_of(listed_); }

  void clear() {
    for_each([](Lit, std::int64_t& coefficient) { coefficient = 0; });
    degree_ = 0;
  }
  // Both its own coefficients and the factor are at most kLargestCoefficient, so nothing overflows.
  void add(const Inequality& other, std::int64_t factor) {
    degree_ += Wide{factor} * other.degree;
    for (const auto& [literal, coefficient] : other.terms) {
      if (!std::exchange(is_listed_[var_of(literal)], 1)) listed_.push_back(var_of(literal));
      const std::int64_t amount = factor * coefficient;
      const std::int64_t cancelled = std::min(amount, coefficients_[negated(literal)]);
      coefficients_[negated(literal)] -= cancelled;
      coefficients_[literal] += amount - cancelled;
      degree_ -= cancelled;
    }
  }
  // Rounding up. A literal that is not false first loses its remainder, so a conflict stays one.
  template <class IsFalse>
  void divide(std::int64_t divisor, IsFalse is_false) {
    for_each([&](Lit literal, std::int64_t& coefficient) {
      const std::int64_t remainder = coefficient % divisor;
      if (!is_false(literal)) degree_ -= remainder;
      coefficient = coefficient / divisor + (remainder > 0 && is_false(literal));
    });
    degree_ = (degree_ + divisor - 1) / divisor;
  }

  // Calls visit(literal, coefficient) for each term. It may change the coefficient.
  template <class Visit>
  void for_each(Visit visit) {
    int kept = 0;
    for (const Var variable : listed_) {
      const Lit literal = literal_of(variable, coefficients_[literal_of(variable, true)] > 0);
      if (coefficients_[literal] > 0) visit(literal, coefficients_[literal]);
      listed_[kept] = variable;
      kept += is_listed_[variable] = coefficients_[literal] > 0;
    }
    listed_.resize(kept);
  }

 private:
  std::vector<std::int64_t> coefficients_;  // of each literal; its negation's is then zero
  std::vector<std::uint8_t> is_listed_;
  std::vector<Var> listed_;
  Wide degree_ = 0;
};

}  // namespace maxdpll::cutting_planes
