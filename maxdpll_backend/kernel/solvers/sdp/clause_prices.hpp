// Brings clauses of three free literals into a form.
//
// For a clause (a ∨ b ∨ c), the product (1 - c)(1 - a - b) is 1 where the clause is falsified, and
// at most 0 elsewhere. So the form may gain multiples of its three such products, if they are not
// negative and add up to no more than the clause's weight. They follow the gradient.
#pragma once

#include <array>
#include <cmath>

#include "solvers/max_dpll/node.hpp"
#include "solvers/sdp/relaxation.hpp"

namespace maxdpll::sdp {

template <class W>
class ClausePrices {
 public:
  explicit ClausePrices(const Formula<W>& formula, Meter& meter)
      : formula_(formula), meter_(meter) {
    for (int index = 0; index < formula.clauses.size(); ++index)
      if (formula.clauses[index].size() > 2 && count_of(clauses_) < kMostClauses)
        clauses_.push_back(index);
    multipliers.resize(3 * clauses_.size());
  }

  // The paper's rules up to chain resolution leave such a clause's weight as the formula has it.
  void add_to(Form& form, const max_dpll::Node<W>& node, const std::vector<int>& point_of,
              double scale) {
    open_.clear();
    for (int position = 0; position < count_of(clauses_); ++position) {
      Open clause{
          position, {}, {}, scale * static_cast<double>(formula_.weights[clauses_[position]])};
      int free = 0;
      bool is_satisfied = false;
      for (Lit literal : formula_.clauses[clauses_[position]]) {
        if (!node.is_free(literal)) {
          is_satisfied |= holds(node.values(), literal);
        } else if (free++ < 3) {
          clause.points[free - 1] = point_of[var_of(literal)];
          clause.signs[free - 1] = is_positive(literal) ? 1 : -1;
        }
      }
      meter_.spend(10 + 5 * formula_.clauses[clauses_[position]].size());
      if (is_satisfied || free != 3) continue;
      open_.push_back(clause);
      for (int c = 0; c < 3; ++c) add_product(form, clause, c, multipliers[3 * position + c]);
    }
  }

  void update(Form& form, const Relaxation& relaxation) {
    const double step = form.step_scale() / 2;
    for (const Open& clause : open_) {
      double* const own = &multipliers[3 * clause.position];
      std::array<double, 3> next{};
      for (int c = 0; c < 3; ++c) {
        double value = 0;
        for_each_term(clause, c,
                      [&](int i, int j, double size) { value += size * relaxation.product(i, j); });
        next[c] = std::isfinite(value) ? std::max(own[c] + step * value, 0.0) : 0;
      }
      const double share = std::min(1.0, clause.weight / (next[0] + next[1] + next[2] + 1e-300));
      for (int c = 0; c < 3; ++c) {
        add_product(form, clause, c, share * next[c] - own[c]);
        own[c] = share * next[c];
      }
      meter_.spend(150);
    }
  }

  std::vector<double> multipliers;  // three for each clause

 private:
  // The certificate's error bound counts on sums of limited length.
  static constexpr int kMostClauses = 1000;

  struct Open {
    int position;
    std::array<int, 3> points, signs;
    double weight;
  };

  // In signs, the product is (s[c] - 1)(s[a] + s[b]) / 4.
  template <class Visit>
  static void for_each_term(const Open& clause, int c, Visit visit) {
    for (const int other : {(c + 1) % 3, (c + 2) % 3}) {
      visit(0, clause.points[other], -0.25 * clause.signs[other]);
      visit(clause.points[c], clause.points[other], 0.25 * clause.signs[c] * clause.signs[other]);
    }
  }

  static void add_product(Form& form, const Open& clause, int c, double weight) {
    for_each_term(clause, c, [&](int i, int j, double size) {
      form.couplings[j * form.size + i] = form.couplings[i * form.size + j] += weight * size;
    });
    form.magnitude += std::abs(weight);
  }

  const Formula<W>& formula_;
  Meter& meter_;
  std::vector<int> clauses_;
  std::vector<Open> open_;
};

}  // namespace maxdpll::sdp
