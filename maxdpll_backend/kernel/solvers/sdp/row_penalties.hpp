// Brings rows into a form, as terms that are zero wherever the rows hold.
//
// In signs, a row with both ends is g·s + r·z = 0 for some z in [-1, 1]. Two more unit vectors can
// have z·v[0] as their mean, so with those for z the row is Σ g·v = 0, and any multiples of its
// square and of its product with v[0] may be added. The first multiple is set by the size of the
// couplings, and the second follows the method of multipliers.
#pragma once

#include <cmath>

#include "formula/ranges.hpp"
#include "params/sdp.hpp"
#include "solvers/max_dpll/node.hpp"
#include "solvers/sdp/relaxation.hpp"

namespace maxdpll::sdp {

class RowPenalties {
 public:
  // Equations are taken first, and inequalities while there is room for their points.
  template <class W>
  RowPenalties(const Formula<W>& formula, int most_points, Meter& meter) : meter_(meter) {
    if (formula.is_clausal()) return;
    most_points = std::min(most_points, kMostSlackPoints);
    std::vector<Range> ranges = ranges_of(formula, meter);
    std::stable_sort(ranges.begin(), ranges.end(), [](const Range& a, const Range& b) {
      return a.row.terms.size() > b.row.terms.size();
    });
    for (Range& range : ranges) {
      const bool is_equation = range.least == range.row.bound;
      const bool is_pairs = count_of(range.row.terms) <= kLargestPairwise && range.row.bound == 1;
      if (range.is_clausal || count_of(rows_) == kMostRows) continue;
      if (!is_equation && (is_pairs || slack_points_ + 2 > most_points)) continue;
      rows_.push_back({std::move(range), is_equation ? kNoSlack : slack_points_, {}, 0, 0});
      if (!is_equation) slack_points_ += 2;
    }
    multipliers.resize(rows_.size());
  }

  int slack_points() const { return slack_points_; }

  // The form has the node's clauses.
  template <class W>
  void add_to(Form& form, const max_dpll::Node<W>& node, const std::vector<int>& point_of) {
    double squares = 0;
    for (int i = 1; i < form.signs; ++i)
      for (int j = 1; j < form.signs; ++j) squares += form.coupling(i, j) * form.coupling(i, j);
    for (Priced& row : rows_) {
      load(row, form, node, point_of);
      // What the couplings share with an equation's square is the same at all its points.
      row.weight = row.slack == kNoSlack ? -shared_part(row, form, squares) : 0;
    }
    form.row_norm = std::sqrt(std::max(squares, 0.0) / form.signs);
    stiffness_ = kStiffness * form.step_scale();
    for (int index = 0; index < count_of(rows_); ++index) {
      add_square(form, rows_[index], rows_[index].weight + stiffness_);
      add_product(form, rows_[index], multipliers[index] * rows_[index].unit);
    }
  }

  void update(Form& form, const Relaxation& relaxation) {
    for (int index = 0; index < count_of(rows_); ++index) {
      const Priced& row = rows_[index];
      double excess = 0;
      for (const auto& [point, size] : row.terms) excess += size * relaxation.product(0, point);
      const double change = 2 * stiffness_ * excess;
      if (row.terms.empty() || !std::isfinite(change)) continue;
      multipliers[index] += change / row.unit;
      add_product(form, row, change);
    }
  }

  std::vector<double> multipliers;  // for each row, in the unit of its own coefficients

 private:
  static constexpr int kNoSlack = -1;

  struct Priced {
    Range range;
    int slack;                                  // the first of its two, among the slack points
    std::vector<std::pair<int, double>> terms;  // point and g, in the node's `unit`
    double unit;                                // the root mean square of the free coefficients
    double weight;                              // of its square, beside the stiffness
  };

  // Leaves no terms if the row can no longer be broken.
  template <class W>
  void load(Priced& row, const Form& form, const max_dpll::Node<W>& node,
            const std::vector<int>& point_of) {
    Wide taken = 0, open = 0;
    row.terms.clear();
    for (const auto& [literal, coefficient] : row.range.row.terms) {
      if (!node.is_free(literal)) {
        taken += holds(node.values(), literal) ? coefficient : 0;
        continue;
      }
      open += coefficient;
      const auto size = static_cast<double>(coefficient);
      row.terms.emplace_back(point_of[var_of(literal)], is_positive(literal) ? size : -size);
    }
    meter_.spend(20 * row.range.row.terms.size());
    const Wide least = std::max<Wide>(row.range.least - taken, 0);
    const Wide most = std::min(row.range.row.bound - taken, open);
    if (least == 0 && most == open) return row.terms.clear();
    double squares = 0;
    for (const auto& [point, size] : row.terms) squares += size * size;
    row.unit = std::sqrt(squares / count_of(row.terms));
    row.terms.emplace_back(0, static_cast<double>(open - least - most));
    for (int point = 0; point < 2 && row.slack != kNoSlack; ++point)
      row.terms.emplace_back(form.signs + row.slack + point, static_cast<double>(most - least) / 2);
    for (auto& [point, size] : row.terms) size /= row.unit;
  }

  // The multiple of the row's square that is nearest to the couplings, whose `squares` lose it.
  static double shared_part(const Priced& row, const Form& form, double& squares) {
    double along = 0, own = 0;
    for (const auto& [i, first] : row.terms) {
      for (const auto& [j, second] : row.terms) {
        if (i == 0 || j == 0 || i == j) continue;
        along += form.coupling(i, j) * first * second;
        own += first * second * first * second;
      }
    }
    if (!(own > 0.5)) return 0;
    squares -= along * along / own;
    return along / own / 2;
  }

  void add_square(Form& form, const Priced& row, double weight) {
    for (const auto& [i, first] : row.terms) {
      for (const auto& [j, second] : row.terms) {
        const double amount = weight * (first * second);
        (i == j ? form.constant : form.couplings[i * form.size + j]) +=
            i == j ? amount : 2 * amount;
        form.magnitude += std::abs(amount);
      }
    }
    meter_.spend(4 * row.terms.size() * row.terms.size());
  }

  static void add_product(Form& form, const Priced& row, double weight) {
    for (const auto& [point, size] : row.terms) {
      if (point == 0) form.constant += weight * size;
      if (point != 0) form.couplings[point * form.size] = form.couplings[point] += weight * size;
      form.magnitude += std::abs(weight * size);
    }
  }

  Meter& meter_;
  std::vector<Priced> rows_;
  int slack_points_ = 0;
  double stiffness_ = 0;
};

}  // namespace maxdpll::sdp
