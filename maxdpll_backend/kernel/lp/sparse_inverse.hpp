// An inverse as the factors of an earlier matrix, with Forrest and Tomlin's updates. See
// inverse.hpp for what its functions do.
//
// The factors never change, so copies share them. Each update adds a slot at the end, with a row
// for L and a column for U, and a column that has left is only passed over. A row that has left
// stays, with a column of its own that absorbs it.
#pragma once

#include <memory>

#include "lp/factors.hpp"
#include "lp/products.hpp"

namespace maxdpll::lp {

class SparseInverse {
 public:
  struct Scratch {
    Scatter marked;
    std::vector<Line> unmarked;
    // The halves of the last two products, from which an update is made.
    Nonzeros half_row, half_column;
  };

  SparseInverse() = default;
  // Products that are likely to be full are worked out without looking for zeros.
  SparseInverse(std::shared_ptr<const Factors> factors, bool is_full);

  bool is_full() const { return is_full_; }
  std::size_t bytes() const {
    return rows_.bytes() + columns_.bytes() + sizeof(double) * scales_.size();
  }
  // Whether the updates have cost as much as new factors would.
  bool is_stale() const;

  void times(const Product& product, Scratch& scratch, Meter& meter);
  void begin_update(const PivotProducts& products, Scratch& scratch, Meter& meter);
  void times_from_left(const Product& product, Scratch& scratch, Meter& meter);
  // After the products with the leaving row and the entering column.
  void update(double scale, const Scratch& scratch);
  void add_row() { rows_.slots.push_back(slots()); }
  void add_column() { columns_.slots.push_back(slots()); }
  void remove_row(int row);
  void remove_column(int column) { columns_.remove(column); }

 private:
  static constexpr int kRemoved = -1;

  // Rows and columns move, so each has a slot that does not. The first slots are the factors'.
  struct Side {
    Side() = default;
    explicit Side(const std::vector<int>& order);
    std::size_t bytes() const { return borders.bytes() + 8 * holders.size(); }
    void remove(int index);
    void add_slot(const Nonzeros& border, double scale);

    std::vector<int> slots;    // of each row or column
    std::vector<int> holders;  // of each slot, or kRemoved
    ListsOf<double> borders;   // of U for the inverse's rows, and of L for its columns
  };

  int slots() const { return count_of(scales_); }
  bool has_left(int slot) const { return has(left_.data(), slot); }
  template <bool FromLeft>
  void multiply_marked(const Product& product, Nonzeros* half, Scratch& scratch, Meter& meter);
  template <bool FromLeft, int Count>
  void multiply_full(const Product* products, Nonzeros* half, Scratch& scratch, Meter& meter);
  template <bool FromLeft, class Number>
  void first_half(Number* numbers) const;
  template <bool FromLeft, class Number>
  void second_half(Number* numbers) const;

  std::shared_ptr<const Factors> factors_;
  Side rows_, columns_;
  std::vector<double> scales_;  // the reciprocals of D, by slot
  Bits left_;                   // the slots whose column has left
  bool is_full_ = false;
  Ticks wasted_ = 0;  // on the updates
};

}  // namespace maxdpll::lp
