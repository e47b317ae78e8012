// A row as the relaxation takes it.
#pragma once

#include <cmath>
#include <limits>

#include "formula/row.hpp"
#include "lp/sparse.hpp"

namespace maxdpll::lp {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr int kUnpooled = -1, kNoOrigin = -1;
constexpr int kSumBits = 52;  // so that a double holds any sum of a row's coefficients

// least ≤ Σ value·x[index] ≤ most, over variables. All its numbers are whole, and so exact.
struct Constraint {
  // Every 0-1 point of the row meets it. Large coefficients are divided and rounded down.
  static Constraint implied_by(const Row& row, int bits = kCoefficientBits) {
    const Wide total = row.total();
    const int shift = shift_for(row, total, bits);
    Constraint constraint;
    Wide most = std::clamp<Wide>(row.bound, -1, total) >> shift;
    for (const Term& term : row.terms) {
      const auto size = static_cast<std::int32_t>(term.coefficient >> shift);
      if (size == 0) continue;
      const bool is_plain = is_positive(term.literal);
      constraint.entries.push_back(
          {var_of(term.literal), static_cast<float>(is_plain ? size : -size)});
      if (!is_plain) most -= size;
    }
    constraint.most = static_cast<double>(most);
    return constraint;
  }

  // By how many bits.
  static int shift_for(const Row& row, Wide total, int bits) {
    Wide largest = 0;
    for (const Term& term : row.terms) largest = std::max(largest, term.coefficient);
    int shift = 0;
    while ((largest >> shift) >> bits || (total >> shift) >> kSumBits) ++shift;
    return shift;
  }

  // One of its two ends, which is finite.
  Row side(bool is_most) const {
    Row row{{}, static_cast<Wide>(is_most ? most : -least)};
    for (const auto& [variable, value] : entries) {
      const bool is_plain = (value > 0) == is_most;
      row.terms.push_back({literal_of(variable, is_plain), static_cast<Wide>(std::abs(value))});
      if (!is_plain) row.bound += row.terms.back().coefficient;
    }
    return row;
  }

  double activity(const std::vector<double>& point) const {
    double sum = 0;
    for (const auto& [variable, value] : entries) sum += value * point[variable];
    return sum;
  }

  std::vector<Entry> entries;
  double least = -kInfinity, most = kInfinity;
  int pool_index = kUnpooled;
  bool lasts = false;      // however long it is loose
  int origin = kNoOrigin;  // for the caller to know it by
};

}  // namespace maxdpll::lp
