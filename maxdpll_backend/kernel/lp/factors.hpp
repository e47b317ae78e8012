// The LU factors of a sparse square matrix.
#pragma once

#include "lp/sparse.hpp"
#include "util/meter.hpp"

namespace maxdpll::lp {

// One step of a substitution: x[index] loses value·x[source].
struct Link {
  int index, source;
  double value;
};

// The entries beside a diagonal of ones, in the order of their sources.
struct Triangle {
  int size() const { return count_of(starts) - 1; }
  Span<Link> between(int first, int last) const {
    return {links.data() + starts[first], links.data() + starts[last]};
  }
  void transpose(const Triangle& other);

  std::vector<int> starts{0};
  std::vector<Link> links;
};

// With rows and columns numbered in the order of their pivots, the matrix is D·L·U.
struct Factors {
  int size() const { return count_of(reciprocals); }
  std::size_t entries() const { return l_columns.links.size() + u_rows.links.size(); }

  // Each pivot's multipliers come before it. They name rows and columns as the matrix does.
  void add_below(int row, double value) { l_columns.links.push_back({row, size(), value}); }
  void add_beside(int column, double share) { u_rows.links.push_back({column, size(), share}); }
  void end_pivot(int row, int column, double value) {
    row_order[row] = column_order[column] = size();
    reciprocals.push_back(1 / value);
    l_columns.starts.push_back(count_of(l_columns.links));
    u_rows.starts.push_back(count_of(u_rows.links));
  }
  // After the last pivot.
  void renumber();

  static constexpr int kUnpivoted = -1;
  std::vector<int> row_order, column_order;  // each one's place among the pivots
  std::vector<double> reciprocals;           // of D
  Triangle l_columns, l_rows, u_columns, u_rows;
  Ticks ticks = 0;  // that finding them took
};

}  // namespace maxdpll::lp
