#include "solvers/branch_and_cut/bounder.hpp"

#include "params/branch_and_cut.hpp"
#include "util/random.hpp"

namespace maxdpll::branch_and_cut {

Relaxation Bounder::first_relaxation() {
  std::vector<Var> variables;
  std::vector<double> costs;
  Random random;
  const double nudge = kNudges / std::max(tools_.objective.variables(), 1);
  for (Var variable = 0; variable < tools_.objective.variables(); ++variable) {
    if (!assignment.is_free(variable)) continue;
    variables.push_back(variable);
    costs.push_back(static_cast<double>(tools_.objective.costs[variable]) +
                    nudge * (1 + random.fraction()) / 2);
    tools_.meter.spend(50);
  }
  return {std::move(variables), std::move(costs), nudge / kTolerancesPerNudge, tools_.workspace};
}

void Bounder::shrink(int kept) {
  assignment.shrink(kept);
  if (count_of(paid_) > kept + 1) paid_.resize(kept + 1);
}

Wide Bounder::paid() {
  while (count_of(paid_) <= assignment.size()) {
    const Lit literal = assignment.trail()[paid_.size() - 1];
    paid_.push_back(paid_.back() +
                    (is_positive(literal) ? tools_.objective.costs[var_of(literal)] : 0));
  }
  return paid_.back();
}

// Fixes the columns of assigned variables. True if that moves the solution.
bool Bounder::synchronise(Relaxation& relaxation) {
  fixings_.clear();
  droppable_columns_ = 0;
  fixed_cost_ = 0;
  bool is_moved = false;
  for (int column = 0; column < relaxation.columns(); ++column) {
    const Var variable = relaxation.variable(column);
    if (assignment.is_free(variable)) continue;
    const double value = assignment.is_true(literal_of(variable, true));
    droppable_columns_ += !relaxation.is_basic(column);
    fixed_cost_ += value * relaxation.cost(column);
    if (relaxation.is_fixed(column)) continue;
    fixings_.push_back({column, value});
    is_moved |= !(std::abs(relaxation.value(column) - value) < kUnmoved);
  }
  relaxation.fix(fixings_);
  tools_.meter.spend(30 + 3 * relaxation.columns() + 10 * fixings_.size());
  return is_moved;
}

bool Bounder::holds_known_optimum() const {
  return tools_.known && tools_.known.agrees_with(assignment.trail());
}

void Bounder::check_rows(const std::vector<Constraint>& rows) const {
  const std::vector<double> point(tools_.known.model.begin(), tools_.known.model.end());
  for (const Constraint& row : rows) {
    const double sum = row.activity(point);
    tools_.known.require(row.least <= sum && sum <= row.most, "a cut");
  }
}

void Bounder::add_rows(Relaxation& relaxation, const std::vector<Constraint>& rows) {
  if (holds_known_optimum()) check_rows(rows);
  synchronise(relaxation);
  relaxation.rebuild(rows, tools_.is_packing ? kLongestIdleInPacking : kLongestIdle);
}

bool Bounder::add_with_cliques(Relaxation& relaxation, std::vector<Constraint>& cuts) {
  const std::size_t others = cuts.size();
  tools_.cliques.add_violated(point_, assignment, cuts);
  for (std::size_t at = others; certifier && at < cuts.size(); ++at)
    cuts[at].origin = certifier->origins.given(cuts[at].side(true));
  tools_.counts.clique_rows += cuts.size() - others;
  if (!cuts.empty()) add_rows(relaxation, cuts);
  return !cuts.empty();
}

// A relaxation whose objective exceeds this is likely to close its node.
double Bounder::cutoff() {
  const double exact = static_cast<double>(tools_.goal.limit() - paid()) + fixed_cost_;
  return exact + kNudges + kRoundingDoubt * (std::abs(exact) + std::abs(fixed_cost_));
}

double Bounder::objective_of(const Relaxation& relaxation) {
  return static_cast<double>(paid()) + relaxation.objective() - fixed_cost_;
}

// The only place where a relaxation closes a node.
bool Bounder::is_closed(const Relaxation& relaxation, Outcome outcome, Wide& bound) {
  const bool is_infeasible =
      outcome == Outcome::kInfeasible && tools_.bound.is_infeasible(relaxation, relaxation.ray());
  if (!is_infeasible) bound = paid() + tools_.bound.least_cost(relaxation);
  if (certifier) certifier->note(relaxation, tools_.bound);
  if (holds_known_optimum())
    tools_.known.require(!is_infeasible && tools_.objective.cost_of(bound) <= tools_.known.cost,
                         "a linear relaxation");
  return is_infeasible || bound > tools_.goal.limit();
}

bool Bounder::fix_by_prices(const Relaxation& relaxation) {
  const Wide limit = tools_.goal.limit();
  if (bound_ > limit) {
    if (certifier) certifier->close();
    return false;
  }
  forced_.clear();
  tools_.bound.list_forced(relaxation, limit - paid(), forced_);
  tools_.counts.priced_out += forced_.size();
  if (holds_known_optimum() && tools_.known.cost <= tools_.objective.cost_of(limit))
    tools_.known.require(tools_.known.agrees_with(forced_), "fixing by reduced cost");
  if (certifier) certifier->fix(forced_);
  return assignment.assign(forced_);
}

std::vector<Penalty> Bounder::penalties(Relaxation& relaxation) {
  synchronise(relaxation);
  const Wide least = tools_.bound.least_cost(relaxation);
  std::vector<Penalty> found;
  for (int column = 0; column < relaxation.columns(); ++column) {
    const auto [literal, bound] = tools_.bound.penalty(relaxation, column);
    if (bound > least && !relaxation.is_fixed(column)) found.push_back({literal, paid() + bound});
  }
  std::stable_sort(found.begin(), found.end(),
                   [](const Penalty& a, const Penalty& b) { return a.bound < b.bound; });
  tools_.meter.spend(100 * found.size());
  return found;
}

void Bounder::load_point(const Relaxation& relaxation) {
  for (int column = 0; column < relaxation.columns(); ++column)
    point_[relaxation.variable(column)] = relaxation.value(column);
  for (Lit literal : assignment.trail()) point_[var_of(literal)] = is_positive(literal);
  tools_.meter.spend(point_.size() + relaxation.columns());
}

State Bounder::solve(Relaxation& relaxation, Ticks deadline) {
  synchronise(relaxation);
  for (bool is_doubted = false;;) {
    if (droppable_columns_ > relaxation.columns() / kInverseDroppableShare + kFewDroppable) {
      add_rows(relaxation, {});
      synchronise(relaxation);
    }
    if (relaxation.rescale()) synchronise(relaxation);
    // The count ends a cycle of pivots, should there be one.
    const int most_pivots =
        kSparePivots + kPivotsPerUnknown * (relaxation.columns() + relaxation.rows());
    const Outcome outcome =
        relaxation.solve(is_doubted ? kInfinity : cutoff(), deadline, most_pivots);
    estimate_ = outcome == Outcome::kInfeasible ? kInfinity : objective_of(relaxation);
    if (is_closed(relaxation, outcome, bound_)) {
      if (certifier) certifier->close();
      return State::kClosed;
    }
    const bool is_surprise = outcome == Outcome::kCutOff || outcome == Outcome::kInfeasible;
    // The exact check did not bear the simplex method out, so rounding errors are suspected.
    if (is_surprise && !std::exchange(is_doubted, true)) {
      ++tools_.counts.doubts;
      relaxation.refine();
      continue;
    }
    if (!fix_by_prices(relaxation)) return State::kClosed;
    const bool is_moved = !forced_.empty() && synchronise(relaxation);
    if (outcome == Outcome::kOptimal && is_moved) continue;
    load_point(relaxation);
    if (outcome != Outcome::kOptimal) return State::kUnsolved;
    violated_.clear();
    tools_.pool.list_violated(relaxation, point_, assignment, certifier, violated_);
    if (violated_.empty()) return State::kSolved;
    add_rows(relaxation, violated_);
    synchronise(relaxation);
  }
}

Bounder::Trial Bounder::try_literal(const Relaxation& relaxation, Lit literal, int most_pivots) {
  ++tools_.counts.trials;
  const int before = assignment.size();
  Trial trial{true, kInfinity};
  const bool is_consistent = assignment.assign(literal);
  if (is_consistent) {
    trial_copy_ = relaxation;
    tools_.meter.spend(200 + relaxation.own_bytes() / 8);
    synchronise(*trial_copy_);
    const Outcome outcome =
        trial_copy_->solve(cutoff(), std::numeric_limits<Ticks>::max(), most_pivots);
    const bool may_be_closed = outcome == Outcome::kCutOff || outcome == Outcome::kInfeasible;
    Wide bound = 0;
    trial.is_closed = may_be_closed && is_closed(*trial_copy_, outcome, bound);
    if (outcome != Outcome::kInfeasible) trial.gain = objective_of(*trial_copy_) - estimate_;
  }
  if (certifier && trial.is_closed) certifier->rule_out(literal, is_consistent);
  shrink(before);
  return trial;
}

}  // namespace maxdpll::branch_and_cut
