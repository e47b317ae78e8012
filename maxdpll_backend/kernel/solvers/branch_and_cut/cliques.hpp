// Finds rows for a relaxation: literals that exclude each other, and whose values add up to more
// than 1. In an auction these are the goods, and more besides.
#pragma once

#include "formula/propagation.hpp"
#include "solvers/branch_and_cut/conflicts.hpp"
#include "solvers/branch_and_cut/lp.hpp"

namespace maxdpll::branch_and_cut {

class CliqueFinder {
 public:
  CliqueFinder(const Conflicts& conflicts, double least_violation, Meter& meter)
      : conflicts_(conflicts), least_violation_(least_violation), meter_(meter) {}

  // Each is maximal among the free literals. Slight violations are let be.
  void add_violated(const std::vector<double>& point, const Propagation& assignment,
                    std::vector<Constraint>& found);

 private:
  void load_support(const std::vector<double>& point, const Propagation& assignment);
  void search(int depth, double value);
  void extend();

  const Conflicts& conflicts_;
  const double least_violation_;
  Meter& meter_;
  // The free literals with a value, largest first. The search numbers them by their place here.
  std::vector<std::pair<double, int>> support_;  // value and vertex
  std::vector<int> place_of_;                    // each vertex of the support
  BitMatrix adjacent_;                           // by place
  BitMatrix fitting_;                            // by depth: the places that may join the path
  std::vector<int> path_, best_;
  std::vector<std::uint8_t> is_covered_;  // by a clique of this round
  double best_value_ = 0;
  int tries_left_ = 0;
  Bits free_, in_support_;  // vertices
  // For `extend`: the vertices that may still join, and those ranked by how many others they allow.
  Bits common_;
  std::vector<std::pair<int, int>> ranked_;
  std::vector<Lit> clique_;
};

}  // namespace maxdpll::branch_and_cut
