#include "lp/sparse_inverse.hpp"

#include <cmath>

#include "params/lp.hpp"
#include "util/simd.hpp"

namespace maxdpll::lp {
namespace {

// The products of a pivot go through the factors side by side.
using Lanes = double __attribute__((vector_size(32)));

template <class Number>
MAXDPLL_VECTORISED void subtract_overlap(Span<EntryOf<double>> entries, const Number* numbers,
                                         Number& total) {
  Number sums[4] = {};
  std::size_t at = 0;
  for (; at + 4 <= entries.size(); at += 4)
    for (int each = 0; each < 4; ++each)
      sums[each] += entries[at + each].value * numbers[entries[at + each].index];
  for (; at < entries.size(); ++at) sums[0] += entries[at].value * numbers[entries[at].index];
  total -= (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

}  // namespace

SparseInverse::Side::Side(const std::vector<int>& order) : slots(order), holders(order.size()) {
  for (int index = 0; index < count_of(slots); ++index) holders[slots[index]] = index;
}

void SparseInverse::Side::remove(int index) {
  holders[slots.back()] = index;
  holders[slots[index]] = kRemoved;
  slots[index] = slots.back();
  slots.pop_back();
}

void SparseInverse::Side::add_slot(const Nonzeros& border, double scale) {
  const bool is_held = !slots.empty() && slots.back() == count_of(holders);
  holders.push_back(is_held ? count_of(slots) - 1 : kRemoved);
  for (const auto& [slot, value] : border.entries())
    borders.entries.push_back({slot, scale * value});
  borders.end_list();
}

SparseInverse::SparseInverse(std::shared_ptr<const Factors> factors, bool is_full)
    : factors_(std::move(factors)),
      rows_(factors_->column_order),
      columns_(factors_->row_order),
      scales_(factors_->reciprocals),
      left_(words_for(slots())),
      is_full_(is_full) {}

bool SparseInverse::is_stale() const {
  return wasted_ > factors_->ticks || rows_.borders.size() >= kMostUpdates;
}

void SparseInverse::update(double scale, const Scratch& scratch) {
  // The column was multiplied as what the others must make up for, so with the other sign.
  rows_.add_slot(scratch.half_column, -1);
  columns_.add_slot(scratch.half_row, scale);
  scales_.push_back(scale);
  left_.resize(words_for(slots()));
}

void SparseInverse::remove_row(int row) {
  insert(left_.data(), rows_.slots[row]);
  rows_.remove(row);
}

void SparseInverse::times(const Product& product, Scratch& scratch, Meter& meter) {
  is_full_ ? multiply_full<false, 1>(&product, nullptr, scratch, meter)
           : multiply_marked<false>(product, nullptr, scratch, meter);
}

void SparseInverse::begin_update(const PivotProducts& products, Scratch& scratch, Meter& meter) {
  if (is_full_)
    return multiply_full<false, 3>(products.data(), &scratch.half_column, scratch, meter);
  multiply_marked<false>(products[0], &scratch.half_column, scratch, meter);
  multiply_marked<false>(products[1], nullptr, scratch, meter);
  multiply_marked<false>(products[2], nullptr, scratch, meter);
}

void SparseInverse::times_from_left(const Product& product, Scratch& scratch, Meter& meter) {
  is_full_ ? multiply_full<true, 1>(&product, &scratch.half_row, scratch, meter)
           : multiply_marked<true>(product, &scratch.half_row, scratch, meter);
}

// From the left the order is U and then L, and otherwise L and then U. Only U has columns that
// left.
template <bool FromLeft>
void SparseInverse::multiply_marked(const Product& product, Nonzeros* half, Scratch& scratch,
                                    Meter& meter) {
  const Side &from = FromLeft ? rows_ : columns_, &to = FromLeft ? columns_ : rows_;
  const Triangle& first = FromLeft ? factors_->u_rows : factors_->l_columns;
  const Triangle& second = FromLeft ? factors_->l_rows : factors_->u_columns;
  const int factored = factors_->size();
  Scatter& vector = scratch.marked;
  vector.reset(slots());
  product.result.reset(count_of(to.slots));
  if (half) half->clear();
  bool is_zero = true;
  product.given.for_each([&](int index, double value) {
    if (value == 0) return;
    const int slot = from.slots[index];
    vector.add(slot, FromLeft ? value : value * scales_[slot]);
    is_zero = false;
  });
  if (is_zero) return meter.spend(50 + slots() / 16);
  Ticks solving = 0, updating = 10 * from.borders.size() + from.borders.entries.size();
  const auto spread = [&](const Triangle& triangle, int slot, double value) {
    const Span<Link> links = triangle.between(slot, slot + 1);
    for (const Link& link : links) vector.add(link.index, -value * link.value);
    solving += 20 + 3 * links.size();
  };
  vector.ascending([&](int slot, double& value) {
    if (std::abs(value) < kNoise * kNoise || (FromLeft && has_left(slot))) {
      value = 0;
    } else if (slot < factored) {
      spread(first, slot, value);
    }
  });
  for (int slot = factored; slot < slots(); ++slot) {
    if (FromLeft && has_left(slot)) continue;
    double change = 0;
    subtract_overlap(from.borders[slot - factored], vector.values(), change);
    if (change != 0) vector.add(slot, change);
  }
  if (half) half->take(vector, kLeastUpdate);
  vector.descending([&](int slot, double value) {
    if (std::abs(value) < kLeastUpdate || (!FromLeft && has_left(slot))) return;
    if (slot < factored) {
      spread(second, slot, value);
    } else {
      vector.add_multiple(-value, to.borders[slot - factored]);
      updating += 20 + 3 * to.borders[slot - factored].size();
    }
    const double result = FromLeft ? value * scales_[slot] : value;
    if (to.holders[slot] != kRemoved && std::abs(result) >= kNoise)
      product.result.add(to.holders[slot], result);
  });
  wasted_ += updating;
  meter.spend(100 + solving + updating + slots() / 8);
}

template <bool FromLeft, class Number>
MAXDPLL_VECTORISED void SparseInverse::first_half(Number* numbers) const {
  const Triangle& triangle = FromLeft ? factors_->u_rows : factors_->l_columns;
  const int factored = factors_->size();
  const auto substitute = [&](int first, int last) {
    for (const Link& link : triangle.between(first, last))
      numbers[link.index] -= link.value * numbers[link.source];
  };
  int next = 0;
  if constexpr (FromLeft)
    for_each_member(left_.data(), words_for(factored), [&](int slot) {
      if (slot >= factored) return;
      substitute(std::exchange(next, slot + 1), slot);
      numbers[slot] = Number{};
    });
  substitute(next, factored);
  const ListsOf<double>& borders = FromLeft ? rows_.borders : columns_.borders;
  for (int slot = factored; slot < slots(); ++slot)
    if (!(FromLeft && has_left(slot)))
      subtract_overlap(borders[slot - factored], numbers, numbers[slot]);
  if constexpr (!FromLeft)
    for_each_member(left_.data(), count_of(left_), [&](int slot) { numbers[slot] = Number{}; });
}

template <bool FromLeft, class Number>
MAXDPLL_VECTORISED void SparseInverse::second_half(Number* numbers) const {
  const Triangle& triangle = FromLeft ? factors_->l_rows : factors_->u_columns;
  const ListsOf<double>& borders = FromLeft ? columns_.borders : rows_.borders;
  const int factored = factors_->size();
  for (int slot = slots(); slot-- > factored;) {
    const Number number = numbers[slot];
    if constexpr (std::is_same_v<Number, double>)
      if (number == 0) continue;
    if (!FromLeft && has_left(slot)) continue;
    for (const auto& [index, value] : borders[slot - factored]) numbers[index] -= value * number;
  }
  const auto substitute = [&](int first, int last) {
    const Span<Link> links = triangle.between(first, last);
    for (const Link* link = links.end(); link != links.begin(); --link)
      numbers[link[-1].index] -= link[-1].value * numbers[link[-1].source];
  };
  int last = factored;
  for (int word = words_for(factored); !FromLeft && word-- > 0;) {
    for (Word gone = left_[word]; gone;) {
      const int slot = 64 * word + last_member(&gone, 1);
      gone ^= bit_of(slot);
      if (slot < factored) substitute(slot + 1, std::exchange(last, slot));
    }
  }
  substitute(0, last);
}

template <bool FromLeft, int Count>
void SparseInverse::multiply_full(const Product* products, Nonzeros* half, Scratch& scratch,
                                  Meter& meter) {
  using Number = std::conditional_t<Count == 1, double, Lanes>;
  constexpr int kStride = sizeof(Number) / sizeof(double);
  const Side &from = FromLeft ? rows_ : columns_, &to = FromLeft ? columns_ : rows_;
  scratch.unmarked.assign(slots() * kStride / Line::kLength + 1, {});
  double* const numbers = scratch.unmarked.data()->numbers;
  const double* const scales = scales_.data();
  for (int lane = 0; lane < Count; ++lane)
    products[lane].given.for_each([&, places = from.slots.data()](int index, double value) {
      numbers[kStride * places[index] + lane] = FromLeft ? value : value * scales[places[index]];
    });
  const int count = slots(), size = count_of(to.slots);
  with_vectors<32>([&](auto) { first_half<FromLeft>(reinterpret_cast<Number*>(numbers)); });
  if (half) half->take(numbers, kStride, count, kLeastUpdate);
  with_vectors<32>([&](auto) {
    second_half<FromLeft>(reinterpret_cast<Number*>(numbers));
    for (int slot = 0; FromLeft && slot < count; ++slot) numbers[slot] *= scales[slot];
    Lanes* const vectors = reinterpret_cast<Lanes*>(numbers);
    for (int at = 0; at < (kStride * count + 3) / 4; ++at)
      vectors[at] = vectors[at] * vectors[at] < kNoise * kNoise ? Lanes{} : vectors[at];
  });
  double* results[Count];
  for (int lane = 0; lane < Count; ++lane) {
    products[lane].result.reset(size);
    results[lane] = products[lane].result.all();
  }
  const int* const places = to.slots.data();
  for (int index = 0; index < size; ++index)
    for (int lane = 0; lane < Count; ++lane)
      results[lane][index] = numbers[kStride * places[index] + lane];
  const Ticks updating =
      40 * from.borders.size() + from.borders.entries.size() + to.borders.entries.size();
  wasted_ += updating;
  meter.spend(100 + updating + factors_->entries() + (2 + 2 * Count) * slots());
}

}  // namespace maxdpll::lp
