#include "solvers/branch_and_cut/certifier.hpp"

namespace maxdpll::branch_and_cut {

using proof::Id;

void Certifier::ascend() {
  origins.truncate(first_origins_.back());
  first_origins_.pop_back();
}

void Certifier::note(const Relaxation& relaxation, const PriceBound& bound) {
  multipliers_.clear();
  for (const auto& [row, price] : bound.charges())
    multipliers_.push_back({relaxation.origin(row), price < 0, price < 0 ? -price : price});
  shift_ = bound.shift();
  has_costs_ = bound.has_costs();
}

Row Certifier::objective_at_most(Wide limit) const {
  Row row{{}, limit};
  for (Var variable = 0; variable < objective_.variables(); ++variable) {
    const Wide cost = objective_.costs[variable];
    if (cost != 0) row.terms.push_back({literal_of(variable, cost > 0), cost > 0 ? cost : -cost});
    if (cost < 0) row.bound -= cost;
  }
  return row;
}

Id Certifier::limit() {
  const Wide top = top_();
  const Id below = proof_.below(top);
  if (std::exchange(below_, below) != below) {
    const Row row = objective_at_most(objective_.limit_below(top));
    proof_.erase(std::exchange(limit_, proof_.implied(row, below, objective_.unit)));
  }
  return limit_;
}

Id Certifier::add_to_rows(Id objective) {
  proof::Sum sum(proof_.out);
  origins.add(sum, multipliers_);
  if (objective == 0) return sum.finish();
  sum.scale(Wide{1} << std::max(-shift_, 0));
  sum.add(objective, Wide{1} << std::max(shift_, 0));
  return sum.finish();
}

Id Certifier::derive_bound() {
  origins.derive(multipliers_);
  return add_to_rows(has_costs_ ? limit() : 0);
}

void Certifier::fix(Span<Lit> forced) {
  if (forced.empty()) return;
  if (!is_at_root()) return close();
  // The root's would stay for good, and the checker would watch each in every later step.
  const Id bound = derive_bound();
  proof_.units(forced);
  proof_.erase(bound);
}

void Certifier::rule_out(Lit literal, bool is_by_prices) {
  const Id bound = is_by_prices ? derive_bound() : 0;
  path_.rule_out(literal);
  proof_.erase(bound);
}

void Certifier::show(Wide bound) {
  if (objective_.cost_of(bound) <= proof_.bound()) return;
  origins.derive(multipliers_);
  const Wide least = std::min(bound, objective_.magnitude + 1);
  add_to_rows(proof_.assume_not(proof::negation_of(objective_at_most(least - 1))));
  const Id shown = proof_.qed();
  proof_.show(objective_.cost_of(bound),
              [shown, unit = objective_.unit](proof::Sum& sum) { sum.add(shown, unit); });
  proof_.erase(std::exchange(root_bound_, shown));
}

}  // namespace maxdpll::branch_and_cut
