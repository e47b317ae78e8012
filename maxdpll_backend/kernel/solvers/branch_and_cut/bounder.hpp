// A partial assignment, and what a relaxation can add to it: a bound, and more literals.
#pragma once

#include "solvers/branch_and_cut/toolbox.hpp"

namespace maxdpll::branch_and_cut {

// kSolved leaves the relaxation's optimum in `point`, with every row of the pool met.
enum class State { kClosed, kSolved, kUnsolved };

class Bounder {
 public:
  // What making one literal true does to the objective.
  struct Trial {
    bool is_closed;
    double gain;
  };

  Bounder(Propagation own_assignment, Toolbox& tools, Certifier* own_certifier)
      : assignment(std::move(own_assignment)),
        certifier(own_certifier),
        tools_(tools),
        point_(tools.objective.variables()) {}

  // Of the free variables, with no rows yet.
  Relaxation first_relaxation();
  void shrink(int kept);
  bool holds_known_optimum() const;
  // The objective of the assigned variables.
  Wide paid();

  // The relaxation has a column for each free variable, and no row that rests on other literals.
  State solve(Relaxation& relaxation, Ticks deadline);
  // Adds these cuts, and the cliques that `point` violates. False if there are none of either.
  bool add_with_cliques(Relaxation& relaxation, std::vector<Constraint>& cuts);
  // On a copy, and without new rows.
  Trial try_literal(const Relaxation& relaxation, Lit literal, int most_pivots);
  // Of the free variables, the highest last. Each fixes its literal once the limit is below it.
  std::vector<Penalty> penalties(Relaxation& relaxation);

  // By the last `solve` that did not close its node. Only the first is exact.
  Wide bound() const { return bound_; }
  double estimate() const { return estimate_; }
  const std::vector<double>& point() const { return point_; }

  Propagation assignment;
  Certifier* const certifier;  // null unless its tree is part of a proof

 private:
  void check_rows(const std::vector<Constraint>& rows) const;
  void add_rows(Relaxation& relaxation, const std::vector<Constraint>& rows);
  bool synchronise(Relaxation& relaxation);
  double cutoff();
  double objective_of(const Relaxation& relaxation);
  bool is_closed(const Relaxation& relaxation, Outcome outcome, Wide& bound);
  bool fix_by_prices(const Relaxation& relaxation);
  void load_point(const Relaxation& relaxation);

  Toolbox& tools_;
  std::vector<Wide> paid_{0};  // by each prefix of the trail
  std::vector<double> point_;
  Wide bound_ = 0;
  double estimate_ = 0;
  // By the last `synchronise`: how many columns a rebuild would drop, and the fixed columns' part
  // of the objective.
  int droppable_columns_ = 0;
  double fixed_cost_ = 0;
  std::optional<Relaxation> trial_copy_;
  std::vector<Relaxation::Fixing> fixings_;
  std::vector<Lit> forced_;
  std::vector<Constraint> violated_;
};

}  // namespace maxdpll::branch_and_cut
