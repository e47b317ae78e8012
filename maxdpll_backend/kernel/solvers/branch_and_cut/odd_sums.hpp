// Sums of rows in which the columns that matter are even and the total is odd. Halved and rounded
// down, such a sum is a zero-half cut (Caprara and Fischetti). They are found by Gaussian
// elimination modulo 2, as Koster, Zymolka and Kutschka do.
#pragma once

#include "solvers/branch_and_cut/lp.hpp"

namespace maxdpll::branch_and_cut {

// Each is a list of rows, taken at their nearer ends. Those that should raise the bound most come
// first. It gives up after about `ticks`.
std::vector<std::vector<int>> odd_sums(const Relaxation& relaxation, Ticks ticks, Meter& meter);

inline bool is_nearer_most(const Relaxation& relaxation, int row) {
  const double sum = relaxation.sum(row);
  return relaxation.most(row) - sum < sum - relaxation.least(row);
}

}  // namespace maxdpll::branch_and_cut
