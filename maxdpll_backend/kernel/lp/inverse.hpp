// The inverse of a square matrix that changes by a row or column at a time. It is stored densely
// while it is small or full, where vector instructions win, and as sparse factors otherwise.
#pragma once

#include "lp/dense_inverse.hpp"
#include "lp/factoriser.hpp"
#include "lp/sparse_inverse.hpp"
#include "params/lp.hpp"

namespace maxdpll::lp {

class Inverse {
 public:
  struct Scratch {
    explicit Scratch(Meter& own_meter) : meter(own_meter), factoriser(own_meter) {}
    Meter& meter;
    Factoriser factoriser;
    SparseInverse::Scratch sparse;
    std::vector<EntryOf<double>> nonzeros;  // of a column that a dense inverse multiplies
    Scatter unit, row;                      // for `expand`
    std::uint64_t sparse_factorings = 0;
  };

  explicit Inverse(Scratch& scratch) : work_(&scratch) {}

  void use(Scratch& scratch) { work_ = &scratch; }

  // Whether its products come without marks.
  bool is_full() const { return is_dense_ || sparse_.is_full(); }
  std::size_t bytes() const { return dense_.bytes() + sparse_.bytes(); }
  // Whether `invert` would now repay its cost.
  bool is_stale(int size) const {
    if (!is_dense_) return sparse_.is_stale();
    return size > kLargestDense ||
           (updates_ > kFewestUpdates && gain_from_density(size) < kGainToLeaveDense);
  }

  // False if the matrix is singular, which leaves the inverse as it was.
  bool invert(const Lists& columns) {
    std::shared_ptr<const Factors> factors = work_->factoriser.factorise(columns);
    if (!factors) return false;
    const int size = columns.size();
    entries_per_row_ = static_cast<double>(factors->entries()) / std::max(size, 1);
    updates_ = 0;
    is_dense_ = size <= kLargestDense * kDenseTenths / 10 && gain_from_density(size) > 1;
    sparse_ = SparseInverse(std::move(factors), !is_dense_ && fullness_ > kLeastFullness);
    work_->sparse_factorings += !is_dense_;
    dense_ = {};
    if (is_dense_) expand(size);
    return true;
  }

  void times(const Scatter& column, Scatter& product) {
    is_dense_ ? dense_.times(column, product, work_->nonzeros, work_->meter)
              : sparse_.times({column, product}, work_->sparse, work_->meter);
  }
  void times_from_left(const Scatter& row, Scatter& product) {
    is_dense_ ? dense_.times_from_left(row, product, work_->meter)
              : sparse_.times_from_left({row, product}, work_->sparse, work_->meter);
  }
  // The first result comes now. The others may wait for `update`, which reads the inverse anyway.
  void begin_update(const PivotProducts& products) {
    is_dense_ ? times(products[0].given, products[0].result)
              : sparse_.begin_update(products, work_->sparse, work_->meter);
  }
  void update(const Update& update) {
    if (++updates_ % kUpdatesPerSample == 0) {
      int filled = 0;
      for (const Scatter* each : {&update.column, &update.row})
        each->for_each([&](int, double value) { filled += value != 0; });
      fullness_ +=
          (filled / (1.0 + update.column.size() + update.row.size()) - fullness_) / kFullnessWindow;
    }
    if (is_dense_) return dense_.update(update, work_->meter);
    update.row_product.extend(update.column.size());
    update.other_product.extend(update.column.size());
    sparse_.update(update.scale, work_->sparse);
  }

  // A new one is last, and zero. The last takes the place of one that is removed.
  void add_row() { is_dense_ ? dense_.add_row() : sparse_.add_row(); }
  void add_column() { is_dense_ ? dense_.add_column() : sparse_.add_column(); }
  void remove_row(int row) { is_dense_ ? dense_.remove_row(row) : sparse_.remove_row(row); }
  void remove_column(int column) {
    is_dense_ ? dense_.remove_column(column) : sparse_.remove_column(column);
  }

 private:
  // The ticks that a pivot spends on sparse factors, over those on a dense inverse.
  double gain_from_density(int size) const {
    const double sparse = 1200 + size * (2 + fullness_ * (60 + 4 * entries_per_row_));
    return sparse / (1 + size * (20 + 0.6 * size));
  }

  // From sparse to dense, a row at a time.
  void expand(int size) {
    dense_.reset(size);
    for (int row = 0; row < size; ++row) {
      work_->unit.reset(size);
      work_->unit.add(row, 1);
      sparse_.times_from_left({work_->unit, work_->row}, work_->sparse, work_->meter);
      work_->row.for_each([&](int column, double value) { dense_[row][column] = value; });
    }
    sparse_ = {};
  }

  Scratch* work_;
  DenseInverse dense_;
  SparseInverse sparse_;
  bool is_dense_ = true;
  int updates_ = 0;
  double fullness_ = kFirstFullness;  // the share of recent updates' entries that were not zero
  double entries_per_row_ = kFirstEntriesPerRow;
};

}  // namespace maxdpll::lp
