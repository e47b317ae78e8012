#include "lp/dense_inverse.hpp"

#include <cmath>
#include <cstring>

#include "params/lp.hpp"
#include "util/simd.hpp"

namespace maxdpll::lp {
namespace {

template <int Bytes>
struct Doubles {
  using Vector = typename DoubleVector<Bytes>::Type;
  static constexpr int kLanes = Bytes / sizeof(double);

  // Zero if it is mere noise.
  static double sum(const Vector& vector) {
    if constexpr (Bytes == 16) {
      const double total = vector[0] + vector[1];
      return std::abs(total) < kNoise ? 0 : total;
    } else {
      typename Doubles<Bytes / 2>::Vector halves[2];
      std::memcpy(halves, &vector, Bytes);
      return Doubles<Bytes / 2>::sum(halves[0] + halves[1]);
    }
  }
};

}  // namespace

void DenseInverse::reset(int size) {
  rows_ = columns_ = size;
  stride_ = used_lines();
  lines_.assign(static_cast<std::size_t>(size) * stride_, {});
}

void DenseInverse::times(const Scatter& column, Scatter& product,
                         std::vector<EntryOf<double>>& scratch, Meter& meter) const {
  scratch.clear();
  column.for_each([&](int index, double value) {
    if (value != 0) scratch.push_back({index, value});
  });
  product.reset(rows_);
  if (scratch.empty()) return;
  double* const out = product.all();
  if (count_of(scratch) < used_lines()) {
    for (int count = 0; count < rows_; ++count) {
      const int row = is_backward_ ? count : rows_ - 1 - count;
      const double* const entries = (*this)[row];
      double sum = 0;
      for (const auto& [index, value] : scratch) sum += entries[index] * value;
      out[row] = std::abs(sum) < kNoise ? 0 : sum;
    }
    return meter.spend(rows_ * (2 + 2 * scratch.size()));
  }
  with_vectors([&](auto bytes) {
    using D = Doubles<bytes()>;
    const auto* const given = reinterpret_cast<const typename D::Vector*>(column.values());
    const int vectors = used_lines() * Line::kLength / D::kLanes;
    for (int row = 0; row < rows_; ++row) {
      const auto* const entries = reinterpret_cast<const typename D::Vector*>((*this)[row]);
      typename D::Vector sums{};
      for (int i = 0; i < vectors; ++i) sums += entries[i] * given[i];
      out[row] = D::sum(sums);
    }
  });
  meter.spend(rows_ * (6 + 2 * used_lines()));
}

void DenseInverse::times_from_left(const Scatter& row, Scatter& product, Meter& meter) const {
  product.reset(columns_);
  Ticks rows_read = 0;
  with_vectors([&](auto bytes) {
    using D = Doubles<bytes()>;
    auto* const out = reinterpret_cast<typename D::Vector*>(product.all());
    const int vectors = used_lines() * Line::kLength / D::kLanes;
    row.for_each([&](int index, double factor) {
      if (factor == 0) return;
      const auto* const entries = reinterpret_cast<const typename D::Vector*>((*this)[index]);
      for (int i = 0; i < vectors; ++i) out[i] += factor * entries[i];
      ++rows_read;
    });
  });
  meter.spend(rows_read * (5 + 3 * used_lines()));
}

// Several rows at once keep the processor busy.
template <int Bytes, int Count>
MAXDPLL_VECTORISED void DenseInverse::update_rows(int first, const Update& update, double* overlaps,
                                                  double* others) {
  using D = Doubles<Bytes>;
  using Vector = typename D::Vector;
  const auto* const row = reinterpret_cast<const Vector*>(update.row.values());
  const auto* const other = reinterpret_cast<const Vector*>(update.other.values());
  auto* const entries = reinterpret_cast<Vector*>((*this)[first]);
  const int vectors = used_lines() * Line::kLength / D::kLanes;
  const int stride = stride_ * Line::kLength / D::kLanes;
  Vector with_row[Count] = {}, with_other[Count] = {};
  double shares[Count];
  for (int each = 0; each < Count; ++each)
    shares[each] = update.scale * update.column[first + each];
  for (int i = 0; i < vectors; ++i) {
    const Vector factor = row[i], other_factor = other[i];
#pragma GCC unroll 4
    for (int each = 0; each < Count; ++each) {
      const Vector entry = entries[each * stride + i];
      with_row[each] += entry * factor;
      with_other[each] += entry * other_factor;
      entries[each * stride + i] = entry - shares[each] * factor;
    }
  }
#pragma GCC unroll 4
  for (int each = 0; each < Count; ++each) {
    overlaps[first + each] = D::sum(with_row[each]);
    others[first + each] = D::sum(with_other[each]);
  }
}

// One pass over the memory does it all. Passes take turns in direction, so that each starts on
// what the last one left in the cache.
void DenseInverse::update(const Update& update, Meter& meter) {
  update.row_product.reset(rows_);
  update.other_product.reset(rows_);
  double *const overlaps = update.row_product.all(), *const others = update.other_product.all();
  is_backward_ = !is_backward_;
  with_vectors([&](auto bytes) {
    constexpr int kTogether = 4;
    const int blocks = rows_ / kTogether;
    for (int count = 0; count < blocks; ++count) {
      const int block = is_backward_ ? blocks - 1 - count : count;
      update_rows<bytes(), kTogether>(kTogether * block, update, overlaps, others);
    }
    for (int row = kTogether * blocks; row < rows_; ++row)
      update_rows<bytes(), 1>(row, update, overlaps, others);
  });
  meter.spend(rows_ * (12 + 4 * used_lines()));
}

void DenseInverse::set_stride(int stride) {
  std::vector<Line> moved;
  moved.reserve(static_cast<std::size_t>(stride) * stride * Line::kLength);
  moved.resize(static_cast<std::size_t>(rows_) * stride);
  for (int row = 0; row < rows_; ++row)
    std::copy_n(lines_.data() + row * stride_, used_lines(), moved.data() + row * stride);
  lines_ = std::move(moved);
  stride_ = stride;
}

void DenseInverse::add_column() {
  if (columns_ == stride_ * Line::kLength) set_stride(stride_ + 1 + stride_ / 16);
  ++columns_;
}

void DenseInverse::remove_row(int row) {
  if (row != --rows_)
    std::copy_n(lines_.data() + rows_ * stride_, stride_, lines_.data() + row * stride_);
  lines_.resize(static_cast<std::size_t>(rows_) * stride_);
}

void DenseInverse::remove_column(int column) {
  const int last = --columns_;
  for (int row = 0; row < rows_; ++row) {
    (*this)[row][column] = (*this)[row][last];
    (*this)[row][last] = 0;
  }
  if (3 * used_lines() + 6 < 2 * stride_) set_stride(used_lines() + 1);
}

}  // namespace maxdpll::lp
