// Finds LU factors in three stages: rows and columns of one entry, which need no arithmetic; the
// nucleus that they leave, by Markowitz's rule; and its last part, which has filled up, densely.
#pragma once

#include <limits>
#include <memory>

#include "lp/factors.hpp"

namespace maxdpll::lp {

// Rows or columns, by how many entries they have.
class ByLength {
 public:
  static constexpr int kNone = -1;

  void reset(int size) {
    firsts_.assign(size + 1, kNone);
    neighbours_.resize(size);
  }
  int first(int length) const { return firsts_[length]; }
  int next(int item) const { return neighbours_[item].next; }
  void insert(int item, int length) {
    neighbours_[item] = {kNone, firsts_[length]};
    if (firsts_[length] != kNone) neighbours_[firsts_[length]].previous = item;
    firsts_[length] = item;
  }
  void erase(int item, int length) {
    const auto [previous, following] = neighbours_[item];
    (previous == kNone ? firsts_[length] : neighbours_[previous].next) = following;
    if (following != kNone) neighbours_[following].previous = previous;
  }

 private:
  struct Neighbours {
    int previous, next;
  };
  std::vector<int> firsts_;
  std::vector<Neighbours> neighbours_;
};

// It keeps its storage from one matrix to the next.
class Factoriser {
 public:
  explicit Factoriser(Meter& meter) : meter_(meter) {}

  // Null if the matrix is singular, or too nearly so.
  std::shared_ptr<const Factors> factorise(const Lists& columns);

 private:
  using Item = EntryOf<double>;
  struct Pivot {
    int row = -1, column = -1;
    std::int64_t fill = std::numeric_limits<std::int64_t>::max();  // at most
  };

  bool is_open_row(int row) const { return factors_->row_order[row] == Factors::kUnpivoted; }
  bool is_open_column(int column) const {
    return factors_->column_order[column] == Factors::kUnpivoted;
  }
  // These are false if they meet a pivot that is too small, or none.
  bool take_singletons(const Lists& columns);
  bool eliminate(Pivot pivot);
  bool finish_densely();

  void load_nucleus(const Lists& columns);
  Pivot best_pivot();
  void consider(int column, int only_row, Pivot& best);
  void subtract(int column, double share, const std::vector<Item>& below);

  Meter& meter_;
  Factors* factors_ = nullptr;
  std::size_t last_below_ = 0, last_beside_ = 0;  // entries of the last factors

  Lists given_rows_;
  std::vector<int> row_lengths_, column_lengths_, singletons_;

  std::vector<std::vector<Item>> columns_;
  std::vector<std::vector<int>> rows_;
  std::vector<double> largest_;  // in each column, or zero if that is not known
  ByLength rows_by_length_, columns_by_length_;
  std::vector<int> positions_;
  std::int64_t entries_ = 0;

  std::vector<double> block_;
};

}  // namespace maxdpll::lp
