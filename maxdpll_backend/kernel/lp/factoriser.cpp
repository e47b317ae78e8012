#include "lp/factoriser.hpp"

#include <cmath>

#include "params/lp.hpp"
#include "util/simd.hpp"

namespace maxdpll::lp {
namespace {

constexpr int kAnyRow = -1;

bool is_usable(double pivot) { return std::abs(pivot) > kSmallestPivot; }
bool is_notable(double entry) { return std::abs(entry) > kNoise; }

template <class Items, class IsIt>
auto take(Items& items, IsIt is_it) {
  const auto found = std::find_if(items.begin(), items.end(), is_it);
  const auto taken = *found;
  *found = items.back();
  items.pop_back();
  return taken;
}

}  // namespace

std::shared_ptr<const Factors> Factoriser::factorise(const Lists& columns) {
  const Ticks began = meter_.spent();
  const int size = columns.size();
  const auto factors = std::make_shared<Factors>();
  factors_ = factors.get();
  factors->row_order.assign(size, Factors::kUnpivoted);
  factors->column_order.assign(size, Factors::kUnpivoted);
  factors->l_columns.links.reserve(last_below_ + last_below_ / 8);
  factors->u_rows.links.reserve(last_beside_ + last_beside_ / 8);
  if (!take_singletons(columns)) return nullptr;
  load_nucleus(columns);
  for (double left; (left = size - factors->size()) > 0;) {
    const bool is_full = left >= kSmallestBlock && entries_ > kFullBlockShare * left * left;
    if (!(is_full ? finish_densely() : eliminate(best_pivot()))) return nullptr;
  }
  factors->renumber();
  last_below_ = factors->l_columns.links.size();
  last_beside_ = factors->u_rows.links.size();
  meter_.spend(1000 + 10 * factors->entries());
  factors->ticks = meter_.spent() - began;
  return factors;
}

bool Factoriser::take_singletons(const Lists& columns) {
  const int size = columns.size();
  given_rows_.transpose(columns, size);
  row_lengths_.resize(size);
  column_lengths_.resize(size);
  singletons_.clear();  // a column, or the complement of a row
  for (int index = 0; index < size; ++index) {
    if ((column_lengths_[index] = count_of(columns[index])) == 1) singletons_.push_back(index);
    if ((row_lengths_[index] = count_of(given_rows_[index])) == 1) singletons_.push_back(~index);
  }
  meter_.spend(40 * size + 10 * columns.entries.size());
  for (std::size_t next = 0; next < singletons_.size(); ++next) {
    const bool is_column = singletons_[next] >= 0;
    const int own = is_column ? singletons_[next] : ~singletons_[next];
    if (!(is_column ? is_open_column(own) : is_open_row(own))) continue;
    const Span<Entry> entries = is_column ? columns[own] : given_rows_[own];
    const Entry* const last = std::find_if(entries.begin(), entries.end(), [&](const Entry& each) {
      return is_column ? is_open_row(each.index) : is_open_column(each.index);
    });
    if (last == entries.end() || !is_usable(last->value)) return false;
    const int row = is_column ? last->index : own, column = is_column ? own : last->index;
    if (is_column) {
      for (const auto& [other, value] : given_rows_[row]) {
        if (other == column || !is_open_column(other)) continue;
        factors_->add_beside(other, double{value} / last->value);
        if (--column_lengths_[other] == 1) singletons_.push_back(other);
      }
    } else {
      for (const auto& [other, value] : columns[column]) {
        if (other == row || !is_open_row(other)) continue;
        factors_->add_below(other, value);
        if (--row_lengths_[other] == 1) singletons_.push_back(~other);
      }
    }
    factors_->end_pivot(row, column, last->value);
  }
  return true;
}

void Factoriser::load_nucleus(const Lists& columns) {
  const int size = columns.size();
  if (count_of(columns_) < size) {
    columns_.resize(size);
    rows_.resize(size);
    largest_.resize(size);
    positions_.resize(size);
  }
  rows_by_length_.reset(size);
  columns_by_length_.reset(size);
  entries_ = 0;
  for (int index = 0; index < size; ++index) {
    if (is_open_row(index)) {
      rows_[index].clear();
      for (const Entry& entry : given_rows_[index])
        if (is_open_column(entry.index)) rows_[index].push_back(entry.index);
      rows_by_length_.insert(index, count_of(rows_[index]));
    }
    if (is_open_column(index)) {
      columns_[index].clear();
      for (const auto& [row, value] : columns[index])
        if (is_open_row(row)) columns_[index].push_back({row, value});
      columns_by_length_.insert(index, count_of(columns_[index]));
      largest_[index] = 0;
      entries_ += columns_[index].size();
    }
  }
  meter_.spend(10 * size + 15 * entries_);
}

void Factoriser::consider(int column, int only_row, Pivot& best) {
  const std::vector<Item>& items = columns_[column];
  double& largest = largest_[column];
  if (largest == 0)
    for (const Item& item : items) largest = std::max(largest, std::abs(item.value));
  for (const auto& [row, value] : items) {
    if (only_row != kAnyRow && row != only_row) continue;
    const std::int64_t fill = std::int64_t{count_of(items) - 1} * (count_of(rows_[row]) - 1);
    if (fill < best.fill && std::abs(value) >= kPivotThreshold * largest && is_usable(value))
      best = {row, column, fill};
  }
  meter_.charge(15 + 3 * items.size());
}

// Among the few shortest rows and columns (Zlatev).
Factoriser::Pivot Factoriser::best_pivot() {
  Pivot best;
  const int left = count_of(factors_->row_order) - factors_->size();
  int searched = 0;
  for (int length = 1; length <= left; ++length) {
    const std::int64_t least = std::int64_t{length - 1} * (length - 1);
    const auto is_enough = [&] {
      return best.fill <= least || (best.row >= 0 && searched >= kSearchedForPivot);
    };
    for (int column = columns_by_length_.first(length); column != ByLength::kNone && !is_enough();
         column = columns_by_length_.next(column), ++searched)
      consider(column, kAnyRow, best);
    for (int row = rows_by_length_.first(length); row != ByLength::kNone && !is_enough();
         row = rows_by_length_.next(row), ++searched)
      for (int column : rows_[row])
        if (std::int64_t{length - 1} * (count_of(columns_[column]) - 1) < best.fill)
          consider(column, row, best);
    if (is_enough()) break;
  }
  return best;
}

bool Factoriser::eliminate(Pivot pivot) {
  const int row = pivot.row, column = pivot.column;
  if (row < 0) return false;
  const auto is_in_row = [&](const Item& item) { return item.index == row; };
  const auto is_column = [&](int other) { return other == column; };
  std::vector<Item>& below = columns_[column];
  columns_by_length_.erase(column, count_of(below));
  entries_ -= below.size() + rows_[row].size() - 1;
  for (const Item& item : below) {
    rows_by_length_.erase(item.index, count_of(rows_[item.index]));
    meter_.charge(20 + rows_[item.index].size());
    take(rows_[item.index], is_column);
  }
  const double value = take(below, is_in_row).value;
  for (int other : rows_[row]) {
    columns_by_length_.erase(other, count_of(columns_[other]));
    if (const double share = take(columns_[other], is_in_row).value / value; is_notable(share)) {
      factors_->add_beside(other, share);
      if (!below.empty()) subtract(other, share, below);
    }
    columns_by_length_.insert(other, count_of(columns_[other]));
    largest_[other] = 0;
    meter_.spend(30 + 2 * columns_[other].size() + 3 * below.size());
  }
  for (const Item& item : below) {
    if (is_notable(item.value / value)) factors_->add_below(item.index, item.value);
    rows_by_length_.insert(item.index, count_of(rows_[item.index]));
  }
  factors_->end_pivot(row, column, value);
  return true;
}

void Factoriser::subtract(int column, double share, const std::vector<Item>& below) {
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
      ++entries_;
    }
  }
}

// The shortest columns go first, each with its largest entry.
bool Factoriser::finish_densely() {
  std::vector<int> rows, columns;
  for (int index = 0; index < count_of(factors_->row_order); ++index) {
    positions_[index] = count_of(rows);
    if (is_open_row(index)) rows.push_back(index);
    if (is_open_column(index)) columns.push_back(index);
  }
  std::stable_sort(columns.begin(), columns.end(),
                   [&](int a, int b) { return columns_[a].size() < columns_[b].size(); });
  const int size = count_of(rows);
  block_.assign(static_cast<std::size_t>(size) * size, 0);
  std::vector<double*> lines;
  for (int row = 0; row < size; ++row)
    lines.push_back(block_.data() + static_cast<std::size_t>(row) * size);
  for (int column = 0; column < size; ++column)
    for (const auto& [row, value] : columns_[columns[column]])
      lines[positions_[row]][column] = value;
  for (int step = 0; step < size; ++step) {
    int best = step;
    for (int row = step; row < size; ++row)
      if (std::abs(lines[row][step]) > std::abs(lines[best][step])) best = row;
    std::swap(lines[step], lines[best]);
    std::swap(rows[step], rows[best]);
    double* const shares = lines[step];
    const double value = shares[step];
    if (!is_usable(value)) return false;
    for (int column = step + 1; column < size; ++column)
      if (is_notable(shares[column] /= value))
        factors_->add_beside(columns[column], shares[column]);
    int changed = 0;
    for (int row = step + 1; row < size; ++row) {
      double* const line = lines[row];
      const double factor = line[step];
      if (!is_notable(factor / value)) continue;
      factors_->add_below(rows[row], factor);
      with_vectors([&](auto) {
        for (int column = step + 1; column < size; ++column)
          line[column] -= factor * shares[column];
      });
      ++changed;
    }
    factors_->end_pivot(rows[step], columns[step], value);
    meter_.spend(Ticks{size - step} * (20 + changed / 4));
  }
  return true;
}

}  // namespace maxdpll::lp
