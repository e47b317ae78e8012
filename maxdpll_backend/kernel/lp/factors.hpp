// The LU factors of a sparse square matrix, by Markowitz's rule with threshold pivoting.
#pragma once

#include <memory>

#include "lp/sparse.hpp"
#include "util/meter.hpp"

namespace maxdpll::lp {

// With rows and columns numbered in the order of their pivots, the matrix is L·D·U, where L and U
// have ones on the diagonal.
struct Factors {
  // Null if the matrix is singular, or too nearly so.
  static std::shared_ptr<const Factors> of(const Lists& columns, Meter& meter);

  int size() const { return count_of(reciprocals); }
  std::size_t entries() const { return l_columns.entries.size() + u_rows.entries.size(); }
  // These replace a vector by its product with the inverse, and return the entries that they read.
  Ticks solve(Scatter& column) const;
  Ticks solve_from_left(Scatter& row) const;

  std::vector<int> row_order, column_order;  // each one's place among the pivots
  std::vector<double> reciprocals;           // of D
  ListsOf<double> l_columns, l_rows, u_columns, u_rows;
  Ticks ticks = 0;  // that finding them took
};

}  // namespace maxdpll::lp
