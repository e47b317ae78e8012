#include "lp/factors.hpp"

#include <cmath>
#include <queue>

#include "params/lp.hpp"

namespace maxdpll::lp {
namespace {

constexpr int kUnpivoted = -1;

// The part of the matrix that has had no pivot yet.
class Elimination {
 public:
  Elimination(const Lists& columns, Factors& factors, Meter& meter)
      : factors_(factors),
        meter_(meter),
        columns_(columns.size()),
        rows_(columns.size()),
        row_counts_(columns.size()),
        positions_(columns.size()) {
    factors.row_order.assign(columns.size(), kUnpivoted);
    factors.column_order.assign(columns.size(), kUnpivoted);
    for (const Entry& entry : columns.entries) ++row_counts_[entry.index];
    for (int row = 0; row < columns.size(); ++row) {
      rows_[row].reserve(row_counts_[row]);
      if (row_counts_[row] == 1) lone_rows_.push_back(row);
    }
    for (int column = 0; column < columns.size(); ++column) {
      columns_[column].reserve(columns[column].size());
      for (const auto& [row, value] : columns[column]) {
        columns_[column].push_back({row, value});
        rows_[row].push_back(column);
      }
      enqueue(column);
      meter.spend(150 + 10 * columns[column].size());
    }
  }

  // False if there is no pivot.
  bool step() {
    while (!lone_rows_.empty()) {
      const int row = lone_rows_.back();
      lone_rows_.pop_back();
      if (factors_.row_order[row] != kUnpivoted) continue;
      for (int column : rows_[row])
        if (is_open(column)) return pivot(row, column);
      return false;
    }
    for (; !shortest_.empty(); shortest_.pop()) {
      const auto [length, column] = shortest_.top();
      meter_.spend(40);
      if (is_open(column) && length == count_of(columns_[column]))
        return length > 0 && pivot(best_row(column), column);
    }
    return false;
  }

 private:
  using Item = EntryOf<double>;

  bool is_open(int column) const { return factors_.column_order[column] == kUnpivoted; }
  void enqueue(int column) { shortest_.emplace(count_of(columns_[column]), column); }

  int best_row(int column) const {
    double largest = 0;
    for (const Item& item : columns_[column]) largest = std::max(largest, std::abs(item.value));
    int best = -1;
    for (const auto& [row, value] : columns_[column])
      if (!(std::abs(value) < kPivotThreshold * largest) &&
          (best < 0 || row_counts_[row] < row_counts_[best]))
        best = row;
    return best;
  }

  static double take(std::vector<Item>& column, int row) {
    const auto found = std::find_if(column.begin(), column.end(),
                                    [&](const Item& item) { return item.index == row; });
    const double value = found->value;
    *found = column.back();
    column.pop_back();
    return value;
  }

  bool pivot(int row, int column) {
    std::vector<Item> below = std::move(columns_[column]);
    const double value = take(below, row);
    if (!(std::abs(value) > kSmallestPivot)) return false;
    factors_.row_order[row] = factors_.column_order[column] = factors_.size();
    factors_.reciprocals.push_back(1 / value);
    for (int other : rows_[row]) {
      if (!is_open(other)) continue;
      const double share = take(columns_[other], row) / value;
      if (std::abs(share) > kNoise * kNoise) {
        factors_.u_rows.entries.push_back({other, share});
        if (!below.empty()) subtract(other, share, below);
      }
      enqueue(other);
      meter_.spend(40 + 3 * (columns_[other].size() + below.size()));
    }
    for (const Item& item : below) {
      factors_.l_columns.entries.push_back({item.index, item.value / value});
      if (--row_counts_[item.index] == 1) lone_rows_.push_back(item.index);
    }
    factors_.u_rows.end_list();
    factors_.l_columns.end_list();
    return true;
  }

  void subtract(int column, double share, const std::vector<Item>& below) {
    std::vector<Item>& items = columns_[column];
    for (int position = 0; position < count_of(items); ++position)
      positions_[items[position].index] = position;
    for (const auto& [row, value] : below) {
      // Positions are never cleared: one counts only if the item there matches.
      const int position = positions_[row];
      if (position < count_of(items) && items[position].index == row) {
        items[position].value -= share * value;
      } else {
        items.push_back({row, -share * value});
        rows_[row].push_back(column);
        ++row_counts_[row];
      }
    }
  }

  Factors& factors_;
  Meter& meter_;
  std::vector<std::vector<Item>> columns_;
  std::vector<std::vector<int>> rows_;  // their columns, even those that have had their pivot
  std::vector<int> row_counts_, positions_, lone_rows_;
  std::priority_queue<std::pair<int, int>, std::vector<std::pair<int, int>>, std::greater<>>
      shortest_;
};

Ticks substitute(const ListsOf<double>& forward, const std::vector<double>& reciprocals,
                 const ListsOf<double>& backward, Scatter& vector) {
  Ticks read = 0;
  const auto spread = [&](const ListsOf<double>& lists, int index, double& value) {
    if (std::abs(value) < kNoise * kNoise) return;
    vector.add_multiple(-value, lists[index]);
    read += 4 + lists[index].size();
  };
  vector.ascending([&](int index, double& value) {
    spread(forward, index, value);
    value *= reciprocals[index];
  });
  vector.descending([&](int index, double& value) {
    if (std::abs(value) < kNoise) value = 0;
    spread(backward, index, value);
  });
  return read;
}

}  // namespace

std::shared_ptr<const Factors> Factors::of(const Lists& columns, Meter& meter) {
  const Ticks began = meter.spent();
  auto factors = std::make_shared<Factors>();
  Elimination elimination(columns, *factors, meter);
  while (factors->size() < columns.size())
    if (!elimination.step()) return nullptr;
  for (auto& entry : factors->l_columns.entries) entry.index = factors->row_order[entry.index];
  for (auto& entry : factors->u_rows.entries) entry.index = factors->column_order[entry.index];
  factors->l_rows.transpose(factors->l_columns, columns.size());
  factors->u_columns.transpose(factors->u_rows, columns.size());
  meter.spend(1000 + 10 * factors->entries());
  factors->ticks = meter.spent() - began;
  return factors;
}

Ticks Factors::solve(Scatter& column) const {
  return substitute(l_columns, reciprocals, u_columns, column);
}

Ticks Factors::solve_from_left(Scatter& row) const {
  return substitute(u_rows, reciprocals, l_rows, row);
}

}  // namespace maxdpll::lp
