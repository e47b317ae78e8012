// Branches on the variable whose two values both shorten the most clauses, as in the two-sided
// rule of Jeroslow and Wang. Where the bound closes most nodes, conflicts involve nearly every
// variable and say little; this rule then needs several times fewer nodes than activity does.
#pragma once

#include <cmath>

#include "params/maxcdcl.hpp"
#include "sat/trail.hpp"
#include "solvers/maxcdcl/objective.hpp"

namespace maxdpll::maxcdcl {

template <class W>
class OccurrenceBranching {
 public:
  OccurrenceBranching(const Formula<W>& formula, const ClauseList& pairs,
                      const Objective<W>& objective, Meter& meter)
      : formula_(formula),
        pairs_(pairs),
        meter_(meter),
        literals_(2 * formula.variables),
        free_factors_(literals_),
        factors_(literals_),
        scores_(literals_),
        unit_scores_(literals_) {
    W total = 0;
    for (Lit soft : objective.soft_literals) total += objective.weight(soft);
    per_weight_ = total > 0 ? count_of(objective.soft_literals) / static_cast<double>(total) : 0;
    for (Lit literal = 0; literal < literals_; ++literal) {
      const double cost = per_weight_ * static_cast<double>(objective.costs[literal]);
      free_factors_[literal] = kFreeFactor + kCostFactor * cost / (1 + cost);
      unit_scores_[negated(literal)] = kLeastScore + kUnitScore * std::sqrt(cost);
      meter.spend(20);
    }
  }

  Ticks ticks_per_choice() const {
    return 3 * (formula_.clauses.literals().size() + pairs_.literals().size()) +
           4 * Ticks{literals_};
  }

  // Calls visit(variable, merit) for each of the formula's own variables that is free.
  template <class Visit>
  void rate(const sat::Trail& trail, Visit visit) {
    for (Lit literal = 0; literal < literals_; ++literal) {
      factors_[literal] = trail.is_free(literal) * free_factors_[literal] + trail.is_false(literal);
      scores_[literal] = 0;
    }
    for (int clause = 0; clause < formula_.clauses.size(); ++clause) {
      const Span<Lit> literals = formula_.clauses[clause];
      if (literals.size() == 1) continue;
      double tightness = 1;
      if (!formula_.is_hard(clause))
        tightness = kSoftTightness * per_weight_ * static_cast<double>(formula_.weights[clause]);
      score_clause(literals, tightness);
    }
    for (int pair = 0; pair < pairs_.size(); ++pair) score_clause(pairs_[pair], 1);
    meter_.spend(4 * Ticks{literals_});
    for (Lit literal = 0; literal < literals_; literal += 2)
      if (trail.is_free(literal)) visit(var_of(literal), score(literal) * score(negated(literal)));
  }

  // Negative if none of the formula's own variables is free.
  Var choose(const sat::Trail& trail) {
    Var best = -1;
    double best_merit = -1;
    rate(trail, [&](Var variable, double merit) {
      if (merit <= best_merit) return;
      best_merit = merit;
      best = variable;
    });
    return best;
  }

 private:
  void score_clause(Span<Lit> literals, double tightness) {
    for (Lit literal : literals) tightness *= factors_[literal];
    for (Lit literal : literals) scores_[literal] += tightness;
    meter_.spend(3 * literals.size());
  }
  double score(Lit literal) const {
    return unit_scores_[literal] + scores_[literal] / factors_[literal];
  }

  const Formula<W>& formula_;
  const ClauseList& pairs_;  // of its small groups
  Meter& meter_;
  const int literals_;
  double per_weight_ = 0;
  // A clause's tightness is the product of its literals' factors: 0 if true, 1 if false, and in
  // between if free, the more so the more the literal costs.
  std::vector<double> free_factors_, factors_;
  std::vector<double> scores_, unit_scores_;
};

}  // namespace maxdpll::maxcdcl
