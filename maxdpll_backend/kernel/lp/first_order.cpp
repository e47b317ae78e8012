#include "lp/first_order.hpp"

#include "params/lp.hpp"

namespace maxdpll::lp {

FirstOrder::FirstOrder(const Relaxation& relaxation, Meter& meter)
    : relaxation_(relaxation),
      meter_(meter),
      columns_(relaxation.columns()),
      rows_(relaxation.rows()),
      reduced_(relaxation.columns()),
      reflected_(relaxation.columns()) {
  for (int row = 0; row < relaxation.rows(); ++row) {
    for (const auto& [column, value] : relaxation.row(row)) {
      rows_[row].weight += std::abs(value);
      columns_[column].weight += std::abs(value);
    }
    rows_[row].weight = std::max(rows_[row].weight, kNoise);
    meter.spend(10 + 3 * relaxation.row(row).size());
  }
  double costs = 0, weights = 0;
  for (int column = 0; column < relaxation.columns(); ++column) {
    reduced_[column] = relaxation.cost(column);
    costs += std::abs(reduced_[column]);
    weights += columns_[column].weight = std::max(columns_[column].weight, kNoise);
  }
  if (costs > 0) balance_ = costs / weights;
}

void FirstOrder::step() {
  const double pull = 1.0 / (steps_++ - last_restart_ + 2), column_step = 1 / balance_;
  for (int column = 0; column < count_of(columns_); ++column) {
    Unknown& own = columns_[column];
    const double moved = own.value - column_step * reduced_[column] / own.weight;
    own.projected = std::min(std::max(moved, 0.0), 1.0);
    reflected_[column] = 2 * own.projected - own.value;
    own.value = reflected_[column] + pull * (own.anchor - reflected_[column]);
    reduced_[column] = relaxation_.cost(column);
  }
  meter_.spend(4 * columns_.size());
  prices_.clear();
  for (int row = 0; row < count_of(rows_); ++row) {
    Unknown& own = rows_[row];
    const Span<Entry> entries = relaxation_.row(row);
    double sum = 0;
    for (const auto& [column, value] : entries) sum += value * reflected_[column];
    const double step = balance_ / own.weight;
    own.projected = std::max(own.value + step * (relaxation_.least(row) - sum), 0.0) +
                    std::min(own.value + step * (relaxation_.most(row) - sum), 0.0);
    const double reflected = 2 * own.projected - own.value;
    own.value = reflected + pull * (own.anchor - reflected);
    if (own.projected != 0) prices_.push_back({row, own.projected});
    if (own.value != 0)
      for (const auto& [column, value] : entries) reduced_[column] -= own.value * value;
    meter_.spend(15 + 3 * entries.size());
  }
  if (steps_ - last_restart_ >= kFewestStepsToRestart + kRestartShare * steps_) restart();
}

// The balance moves towards that at which both sides would have come equally far.
void FirstOrder::restart() {
  last_restart_ = steps_;
  const auto anchor_anew = [](std::vector<Unknown>& unknowns) {
    double squares = 0;
    for (Unknown& each : unknowns) {
      squares += each.weight * (each.projected - each.anchor) * (each.projected - each.anchor);
      each.value = each.anchor = each.projected;
    }
    return std::sqrt(squares);
  };
  const double by_columns = anchor_anew(columns_), by_rows = anchor_anew(rows_);
  if (by_columns > kNoise && by_rows > kNoise)
    balance_ = std::sqrt(balance_ * by_rows / by_columns);
  for (int column = 0; column < count_of(columns_); ++column)
    reduced_[column] = relaxation_.cost(column);
  for (const auto& [row, price] : prices_)
    for (const auto& [column, value] : relaxation_.row(row)) reduced_[column] -= price * value;
  meter_.spend(2 * relaxation_.entries());
}

}  // namespace maxdpll::lp
