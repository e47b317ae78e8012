// Turns a relaxation's solution into a model, if a greedy pass with propagation can.
#pragma once

#include "params/branch_and_cut.hpp"
#include "solvers/branch_and_cut/bounder.hpp"

namespace maxdpll::branch_and_cut {

class Rounding {
 public:
  Rounding(Bounder& bounder, Toolbox& tools) : bounder_(bounder), tools_(tools) {}

  // Each variable's cheaper literal is tried, from the surest down. That fills a packing or a
  // knapsack, and leaves a cover with nothing to spare. A whole solution is taken as it is.
  void round(const Relaxation& relaxation, bool is_whole) {
    Propagation& assignment = bounder_.assignment;
    ranked_.clear();
    // Variables without a cost are either the real decisions or mere helpers, so both are tried.
    const double head_start = rounds_++ % 2;
    for (int column = 0; column < relaxation.columns(); ++column) {
      const Var variable = relaxation.variable(column);
      if (!assignment.is_free(variable)) continue;
      const Wide cost = tools_.objective.costs[variable];
      const double value = relaxation.value(column), reduced = relaxation.reduced_cost(column);
      const bool wanted = cost == 0 || is_whole ? value > 0.5 : cost < 0;
      const double sureness = wanted ? value : 1 - value, loss = wanted ? reduced : -reduced;
      const double rank =
          (sureness > kWhole ? -sureness : std::abs(loss)) - (cost == 0) * head_start;
      ranked_.emplace_back(std::isnan(rank) ? 0 : rank, literal_of(variable, wanted));
    }
    if (!is_whole) std::sort(ranked_.begin(), ranked_.end());
    tools_.meter.spend(5 * relaxation.columns() + (is_whole ? 0 : 50 * ranked_.size()));
    const int before = assignment.size();
    if (assign_all() && bounder_.paid() <= tools_.goal.limit()) {
      Model model(tools_.objective.variables());
      for (Lit literal : assignment.trail()) make_true(model, literal);
      tools_.goal.offer(model);
    }
    bounder_.shrink(before);
  }

 private:
  bool assign_all() {
    Propagation& assignment = bounder_.assignment;
    for (const auto& [rank, literal] : ranked_) {
      const int before = assignment.size();
      if (!assignment.is_free(var_of(literal)) || assignment.assign(literal)) continue;
      bounder_.shrink(before);
      if (!assignment.assign(negated(literal))) return false;
    }
    return true;
  }

  Bounder& bounder_;
  Toolbox& tools_;
  std::vector<std::pair<double, Lit>> ranked_;
  std::uint64_t rounds_ = 0;
};

}  // namespace maxdpll::branch_and_cut
