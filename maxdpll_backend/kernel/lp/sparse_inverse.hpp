// An inverse as the factors of an earlier matrix, less one outer product for each update since.
// See inverse.hpp for what its functions do.
#pragma once

#include <cmath>

#include "lp/factors.hpp"
#include "params/lp.hpp"

namespace maxdpll::lp {

class SparseInverse {
 public:
  struct Scratch {
    Scatter given, factored;
  };

  SparseInverse() = default;
  explicit SparseInverse(std::shared_ptr<const Factors> factors)
      : factors_(std::move(factors)),
        rows_(factors_->column_order),
        columns_(factors_->row_order) {}

  std::size_t bytes() const { return rows_.bytes() + columns_.bytes(); }
  // Whether the updates have cost as much as new factors would.
  bool is_stale() const {
    return wasted_ > factors_->ticks || rows_.updates.size() >= kMostUpdates;
  }

  void times(const Scatter& column, Scatter& product, Scratch& scratch, Meter& meter) {
    multiply(column, columns_, &Factors::solve, rows_, product, scratch, meter);
  }
  void times_from_left(const Scatter& row, Scatter& product, Scratch& scratch, Meter& meter) {
    multiply(row, rows_, &Factors::solve_from_left, columns_, product, scratch, meter);
  }
  void update(const Scatter& column, const Scatter& row, double scale) {
    rows_.add_update(column, scale);
    columns_.add_update(row, 1);
  }
  void add_row() { rows_.add(); }
  void add_column() { columns_.add(); }
  void remove_row(int row) { rows_.remove(row); }
  void remove_column(int column) { columns_.remove(column); }

 private:
  static constexpr int kRemoved = -1;

  // Rows and columns move, so each has a slot that does not. The first slots are the factors'.
  struct Side {
    Side() = default;
    explicit Side(const std::vector<int>& order) : slots(order), holders(order.size()) {
      for (int index = 0; index < count_of(slots); ++index) holders[slots[index]] = index;
    }
    std::size_t bytes() const { return updates.bytes() + 8 * holders.size(); }
    void add() {
      slots.push_back(count_of(holders));
      holders.push_back(count_of(slots) - 1);
    }
    void remove(int index) {
      holders[slots.back()] = index;
      holders[slots[index]] = kRemoved;
      slots[index] = slots.back();
      slots.pop_back();
    }
    void add_update(const Scatter& vector, double scale) {
      vector.for_each([&](int index, double value) {
        if (value != 0) updates.entries.push_back({slots[index], scale * value});
      });
      updates.end_list();
    }

    std::vector<int> slots;    // of each row or column
    std::vector<int> holders;  // of each slot, or kRemoved
    ListsOf<double> updates;
  };

  void multiply(const Scatter& vector, const Side& from, Ticks (Factors::*solve)(Scatter&) const,
                const Side& to, Scatter& product, Scratch& scratch, Meter& meter) {
    Scatter &given = scratch.given, &factored = scratch.factored;
    given.reset(count_of(from.holders));
    factored.reset(factors_->size());
    vector.for_each([&](int index, double value) {
      if (value == 0) return;
      given.add(from.slots[index], value);
      if (from.slots[index] < factors_->size()) factored.add(from.slots[index], value);
    });
    const Ticks solving = 3 * ((*factors_).*solve)(factored);
    factored.extend(count_of(to.holders));
    Ticks updating = from.updates.entries.size() + 4 * from.updates.size();
    for (int update = 0; update < from.updates.size(); ++update) {
      double overlap = 0;
      for (const auto& [slot, value] : from.updates[update]) overlap += value * given[slot];
      if (std::abs(overlap) < kNoise * kNoise) continue;
      factored.add_multiple(-overlap, to.updates[update]);
      updating += 2 * to.updates[update].size();
    }
    product.reset(count_of(to.slots));
    factored.for_each([&](int slot, double value) {
      if (to.holders[slot] != kRemoved && std::abs(value) >= kNoise)
        product.add(to.holders[slot], value);
    });
    wasted_ += updating;
    meter.spend(100 + solving + updating + 8 * factored.marked() + product.size() / 8);
  }

  std::shared_ptr<const Factors> factors_;
  Side rows_, columns_;
  Ticks wasted_ = 0;  // on the updates
};

}  // namespace maxdpll::lp
