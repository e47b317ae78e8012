#include "solvers/branch_and_cut/refuter.hpp"

#include "params/branch_and_cut.hpp"
#include "solvers/branch_and_cut/price_bound.hpp"
#include "util/random.hpp"

namespace maxdpll::branch_and_cut {

void Refuter::add(Row row) {
  for (const Term& term : row.terms) variables_ = std::max(variables_, var_of(term.literal) + 1);
  relaxed_.push_back(Constraint::implied_by(row));
  relaxed_.back().pool_index = count_of(rows_);
  rows_.push_back(std::move(row));
}

// Any costs would do, but equal ones would stall the simplex method.
Relaxation Refuter::empty_relaxation(const std::vector<int>& chosen, Workspace& workspace) const {
  std::vector<std::uint8_t> is_named(variables_);
  for (int index : chosen)
    for (const Entry& entry : relaxed_[index].entries) is_named[entry.index] = 1;
  std::vector<Var> variables;
  std::vector<double> costs;
  Random random;
  for (Var variable = 0; variable < variables_; ++variable) {
    if (!is_named[variable]) continue;
    variables.push_back(variable);
    costs.push_back(1 + random.fraction());
  }
  meter_.spend(variables_ + 50 * variables.size());
  return {std::move(variables), std::move(costs), kWhole, workspace};
}

// A row is taken only once it is broken, which keeps the relaxation and the core small.
std::optional<bool> Refuter::test(const std::vector<int>& chosen, Ticks ticks) {
  const Ticks deadline = meter_.spent() + ticks;
  Workspace workspace(meter_);
  Relaxation relaxation = empty_relaxation(chosen, workspace);
  std::vector<double> point(variables_);
  for (std::vector<int> waiting = chosen; meter_.spent() <= deadline;) {
    std::vector<Constraint> broken;
    const auto take_if_broken = [&](int index) {
      const Constraint& row = relaxed_[index];
      meter_.spend(10 + 2 * row.entries.size());
      if (!(row.activity(point) > row.most + kLeastViolation)) return false;
      broken.push_back(row);
      return true;
    };
    waiting.erase(std::remove_if(waiting.begin(), waiting.end(), take_if_broken), waiting.end());
    if (broken.empty()) return is_model(point, chosen) ? std::optional(true) : std::nullopt;
    relaxation.rebuild(broken, std::numeric_limits<int>::max());
    const Outcome outcome = relaxation.solve(kInfinity, deadline, std::numeric_limits<int>::max());
    if (outcome == Outcome::kInfeasible && take_core(relaxation)) return false;
    if (outcome != Outcome::kOptimal) break;
    for (int column = 0; column < relaxation.columns(); ++column)
      point[relaxation.variable(column)] = relaxation.value(column);
  }
  return std::nullopt;
}

// False if the exact check does not bear the simplex method out.
bool Refuter::take_core(const Relaxation& relaxation) {
  std::vector<Price> prices;
  core_.clear();
  for (const Price& price : relaxation.ray()) {
    if (!(std::abs(price.value) > kLeastTableauEntry)) continue;
    prices.push_back(price);
    core_.push_back(relaxation.pool_index(price.row));
  }
  const Objective none(Formula<Wide>{}, meter_);
  return PriceBound(none, false, meter_).is_infeasible(relaxation, prices);
}

bool Refuter::is_model(const std::vector<double>& point, const std::vector<int>& chosen) const {
  Model model;
  for (double value : point) model.push_back(value > 0.5);
  return std::all_of(chosen.begin(), chosen.end(),
                     [&](int index) { return rows_[index].is_met_by(model); });
}

}  // namespace maxdpll::branch_and_cut
