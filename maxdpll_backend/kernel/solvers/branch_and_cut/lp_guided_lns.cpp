#include "solvers/branch_and_cut/lp_guided_lns.hpp"

#include "params/branch_and_cut.hpp"

namespace maxdpll::branch_and_cut {

void LpGuidedLns::explore(const Tree& main, const std::vector<double>& point, const Model& best) {
  tree_.follow(main);
  if (tree_.root_bound() == kHard<Wide>) return;
  const Ticks began = tools_.meter.spent();
  const Wide limit = tools_.goal.limit();
  const auto is_due_sooner = [](const Record& a, const Record& b) {
    return a.spent / a.merit < b.spent / b.merit;
  };
  const bool is_guided = !best.empty() && searches_ > 0;
  Record& record = is_guided ? *std::min_element(records_, records_ + kKinds, is_due_sooner)
                             : records_[kByPrices];
  rank(static_cast<Kind>(&record - records_), point, is_guided ? best : Model{});
  const int columns = count_of(ranked_);
  const int most_free = std::max(kFewestFree, static_cast<int>(record.free_share * columns));
  choose_cube(most_free);
  const bool is_exhausted =
      search(kFewestLnsNodes + kLnsNodesPerSearch * ++searches_ + (best.empty() ? most_free : 0));
  const bool has_found = tools_.goal.limit() < limit;
  if (!has_found)
    record.free_share =
        std::min(1.0, record.free_share * (is_exhausted ? kFreeGrowth : kFreeShrinking));
  record.merit = kMeritDecay * record.merit + kMeritRefill + has_found;
  record.spent += tools_.meter.spent() - began;
}

// Lists a literal of each column, those to be fixed first. Prices free what is cheap to change.
// Moves free some of what is chosen, with its alternatives. Blocks free variables that were
// numbered together, as a person's or a machine's tend to be.
void LpGuidedLns::rank(Kind kind, const std::vector<double>& point, const Model& best) {
  const Relaxation& root = tree_.root_relaxation();
  ranked_.clear();
  int ones = 0;
  for (int column = 0; column < root.columns() && !best.empty(); ++column)
    ones += best[root.variable(column)];
  const bool rarer = 2 * ones < root.columns();
  const int start = random_.below(root.columns());
  for (int column = 0; column < root.columns(); ++column) {
    const Var variable = root.variable(column);
    if (root.is_fixed(column)) continue;
    const bool value = best.empty() ? point[variable] > 0.5 : best[variable];
    const double distance = std::abs(point[variable] - value), noise = random_.fraction();
    double rank = 0;
    if (kind == kByPrices) {
      const double price = (value ? -1 : 1) * root.reduced_cost(column);
      rank = distance > kLeastDisagreement
                 ? distance
                 : -(std::max(price, 0.0) + kLeastRankedPrice) * (kLeastPriceNoise + noise);
    } else if (kind == kByMoves) {
      rank = noise + (value != rarer) + distance / 2;
    } else {
      rank = (column + start) % root.columns();
    }
    ranked_.emplace_back(std::isnan(rank) ? 0 : rank, literal_of(variable, value));
  }
  std::sort(ranked_.begin(), ranked_.end());
  tools_.meter.spend(100 * root.columns());
}

void LpGuidedLns::choose_cube(int most_free) {
  Bounder& bounder = tree_.bounder();
  Propagation& assignment = bounder.assignment;
  const int before = assignment.size();
  cube_.clear();
  for (const auto& [rank, literal] : ranked_) {
    const int size = assignment.size();
    if (tools_.objective.variables() - size <= most_free) break;
    if (!assignment.is_free(var_of(literal))) continue;
    if (assignment.assign(literal)) {
      cube_.push_back(literal);
    } else {
      bounder.shrink(size);
    }
  }
  bounder.shrink(before);
}

// True if it leaves nothing open.
bool LpGuidedLns::search(int most_nodes) {
  const Ticks deadline = tools_.meter.spent() + kLongestLnsSearch;
  path_.clear();
  tree_.descend(cube_);
  for (int nodes = 0; nodes < most_nodes && tools_.meter.spent() < deadline; ++nodes) {
    ++tools_.counts.lns_nodes;
    Lit next = tree_.examine().branch;
    if (next != kNoLit) {
      path_.push_back(negated(next));
    } else {
      for (tree_.ascend(); !path_.empty() && path_.back() == kNoLit; tree_.ascend())
        path_.pop_back();
      if (path_.empty()) return true;
      next = std::exchange(path_.back(), kNoLit);
    }
    tree_.descend({&next, &next + 1});
  }
  while (tree_.depth() > 0) tree_.ascend();
  return false;
}

}  // namespace maxdpll::branch_and_cut
