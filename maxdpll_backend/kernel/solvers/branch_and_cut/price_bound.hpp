// What a relaxation's prices prove, in exact arithmetic.
//
// Take any price y for each row. At a point within all the ranges, Σ y·(row's sum) is at least
// Σ y·(its least end if y > 0, else its most). The cost is that sum plus Σ d·x, where each column's
// d is its cost less what the prices charge it, and d·x is at least min(d, 0). So any prices give a
// bound (Neumaier and Shcherbina). They are rounded to whole multiples of a power of two.
#pragma once

#include <cmath>

#include "solvers/branch_and_cut/lp.hpp"
#include "solvers/branch_and_cut/objective.hpp"
#include "util/magnitudes.hpp"

namespace maxdpll::branch_and_cut {

// Where the literal is false, the objective is at least `bound`.
struct Penalty {
  Lit literal;
  Wide bound;
};

class PriceBound {
 public:
  PriceBound(const Objective& objective, bool keeps_charges, Meter& meter)
      : objective_(objective),
        keeps_charges_(keeps_charges),
        meter_(meter),
        finest_shift_(std::min(kFinestShift, 122 - top_bit(objective.magnitude + 1))) {}

  // The columns that are not fixed cost at least this much together.
  Wide least_cost(const Relaxation& relaxation) {
    prices_.clear();
    for (int row : relaxation.tight_rows()) prices_.push_back({row, relaxation.price(row)});
    return least_cost(relaxation, prices_);
  }
  Wide least_cost(const Relaxation& relaxation, const std::vector<Price>& prices) {
    evaluate(relaxation, prices, true);
    return unscaled(total_);
  }

  // By the last bound: the literal that a column's price favours, and the least cost without it.
  Penalty penalty(const Relaxation& relaxation, int column) const {
    const Wide reduced = reduced_[column];
    return {literal_of(relaxation.variable(column), reduced < 0),
            unscaled(total_ + (reduced < 0 ? -reduced : reduced))};
  }

  // Without costs, a bound above zero shows that no point is within all the ranges.
  bool is_infeasible(const Relaxation& relaxation, const std::vector<Price>& prices) {
    evaluate(relaxation, prices, false);
    return total_ > 0;
  }

  // The literals without which, by the last bound, the cost exceeds `limit`. That bound does not.
  void list_forced(const Relaxation& relaxation, Wide limit, std::vector<Lit>& forced) const {
    const Wide most = objective_.magnitude;
    const Wide room = scaled(std::clamp(limit, -most - 1, most)) - total_;
    for (int column = 0; column < relaxation.columns(); ++column) {
      const Wide reduced = reduced_[column];
      if ((reduced > room || -reduced > room) && !relaxation.is_fixed(column))
        forced.push_back(literal_of(relaxation.variable(column), reduced < 0));
    }
    meter_.spend(3 * relaxation.columns());
  }

  // Of the last bound or test, if it keeps them: rows and their prices, in units of 2^-shift.
  const std::vector<std::pair<int, std::int64_t>>& charges() const { return charges_; }
  int shift() const { return shift_; }
  bool has_costs() const { return has_costs_; }

 private:
  // A price stays below 2^62 and a coefficient below 2^24. There are fewer than 2^31 of those, and
  // each end of a range is within their sum, so no total comes near 2^124.
  static constexpr int kPriceBits = 61, kFinestShift = 60, kCoarsestShift = -100;

  // Rounded down, which for a cost only weakens the bound.
  Wide scaled(Wide number) const {
    return shift_ >= 0 ? number * (Wide{1} << shift_) : number >> -shift_;
  }

  // Rounded up, since costs are whole.
  Wide unscaled(Wide bound) const {
    if (shift_ >= 0) return -(-bound >> shift_);
    // Shifting any further could overflow, and would say no more.
    const Wide most = (objective_.magnitude >> -shift_) + 2;
    return std::clamp(bound, -most, most) * (Wide{1} << -shift_);
  }

  void evaluate(const Relaxation& relaxation, const std::vector<Price>& prices, bool has_costs) {
    double largest = 1e-30;
    for (const auto& [row, price] : prices)
      if (std::abs(price) > largest * relaxation.unit(row) && std::isfinite(price))
        largest = std::abs(price) / relaxation.unit(row);
    shift_ = std::max(kPriceBits - std::ilogb(largest), kCoarsestShift);
    if (has_costs) shift_ = std::min(shift_, finest_shift_);
    reduced_.resize(relaxation.columns());
    for (int column = 0; column < relaxation.columns(); ++column) {
      const bool is_counted = has_costs && !relaxation.is_fixed(column);
      reduced_[column] = is_counted ? scaled(objective_.costs[relaxation.variable(column)]) : 0;
    }
    total_ = 0;
    has_costs_ = has_costs;
    charges_.clear();
    const double scale = std::ldexp(1, shift_);
    for (const auto& [row, price] : prices) charge(relaxation, row, price * scale);
    for (int column = 0; column < relaxation.columns(); ++column) {
      const bool is_one =
          relaxation.is_fixed(column) ? relaxation.fixed_value(column) == 1 : reduced_[column] < 0;
      total_ += is_one ? reduced_[column] : 0;
    }
    meter_.spend(100 + 8 * relaxation.columns());
  }

  void charge(const Relaxation& relaxation, int row, double scaled_price) {
    const double unit = relaxation.unit(row), rounded = scaled_price / unit;
    const double end = unit * (rounded > 0 ? relaxation.least(row) : relaxation.most(row));
    // Any price may be taken as zero, and so is one that is no number or has no end to go with.
    if (!(std::abs(rounded) >= 1 && std::abs(rounded) < 0x1p62 && std::abs(end) < 0x1p53)) return;
    const auto price = static_cast<std::int64_t>(rounded);
    if (keeps_charges_) charges_.emplace_back(row, price);
    total_ += Wide{price} * static_cast<std::int64_t>(end);
    for (const auto& [column, value] : relaxation.row(row))
      reduced_[column] -= Wide{price} * static_cast<std::int64_t>(unit * value);
    meter_.spend(20 + 2 * relaxation.row(row).size());
  }

  const Objective& objective_;
  const bool keeps_charges_;
  Meter& meter_;
  const int finest_shift_;
  int shift_ = 0;  // the numbers below are in units of 2^-shift
  std::vector<Wide> reduced_;
  Wide total_ = 0;
  std::vector<Price> prices_;
  std::vector<std::pair<int, std::int64_t>> charges_;
  bool has_costs_ = false;
};

}  // namespace maxdpll::branch_and_cut
