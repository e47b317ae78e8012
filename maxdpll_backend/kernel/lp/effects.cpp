// How the basic unknowns of a relaxation follow when others move.
#include "lp/relaxation.hpp"
#include "params/lp.hpp"
#include "util/random.hpp"
#include "util/simd.hpp"

namespace maxdpll::lp {

// Sets `given`, and the part of `rows` that the moves cause directly. None of them is basic.
void Relaxation::start_effect(Span<Move> moves, Effect& effect) {
  effect.given.reset(count_of(tight_));
  effect.rows.reset(rows());
  for (const auto& [unknown, step] : moves) {
    if (is_row(unknown)) {
      effect.given.add(places_[unknown], step);
      continue;
    }
    for (const auto& [index, value] : matrix_->columns[unknown]) {
      if (is_basic_[columns() + index]) {
        effect.rows.add(index, step * value);
      } else {
        effect.given.add(places_[columns() + index], -step * value);
      }
    }
    work_->meter.spend(20 + 8 * matrix_->columns[unknown].size());
  }
}

// Adds the basic columns' part. What it says of tight rows means nothing.
void Relaxation::finish_effect(Effect& effect) {
  if (rows() == count_of(tight_)) return;
  if (rows() < kRowsPerMovedColumn * effect.columns.marked()) effect.rows.all();
  Ticks ticks = 0;
  effect.columns.for_each([&](int place, double step) {
    if (step == 0) return;
    const Span<Entry> column = matrix_->columns[basic_[place]];
    effect.rows.add_multiple(step, column);
    ticks += 15 + 2 * column.size();
  });
  work_->meter.spend(ticks);
}

// All three of a pivot. Where loose rows are few, one pass over those is quicker.
void Relaxation::finish_effects() {
  Effect &step = work_->step, &shift = work_->shift, &overlap = work_->overlap;
  const Ticks loose = rows() - count_of(tight_) + 1;
  if (!inverse_.is_full() || loose * columns() > Ticks{2} * count_of(basic_) * rows()) {
    for (Effect* each : {&step, &shift, &overlap}) finish_effect(*each);
    return;
  }
  if (count_of(work_->by_column) < columns()) work_->by_column.resize(columns());
  Workspace::ColumnEffects* const moved = work_->by_column.data();
  for (int place = 0; place < count_of(basic_); ++place)
    moved[basic_[place]] = {step.columns[place], shift.columns[place], overlap.columns[place], 0};
  double *const steps = step.rows.all(), *const shifts = shift.rows.all();
  double* const overlaps = overlap.rows.all();
  Ticks ticks = 3 * rows() + 8 * basic_.size();
  with_vectors<32>([&](auto) {
    using Vector = DoubleVector<32>::Type;
    for (int index = 0; index < rows(); ++index) {
      if (!is_basic_[columns() + index]) continue;
      const Span<Entry> entries = row(index);
      Vector sums[2] = {};
      const auto add = [&](int which, const Entry& entry) {
        sums[which] += double{entry.value} * reinterpret_cast<const Vector&>(moved[entry.index]);
      };
      for (std::size_t i = 1; i < entries.size(); i += 2) {
        add(0, entries[i - 1]);
        add(1, entries[i]);
      }
      if (entries.size() % 2) add(0, entries.end()[-1]);
      steps[index] += sums[0][0] + sums[1][0];
      shifts[index] += sums[0][1] + sums[1][1];
      overlaps[index] += sums[0][2] + sums[1][2];
      ticks += 20 + 2 * entries.size();
    }
  });
  for (int column : basic_) moved[column] = {};
  work_->meter.spend(ticks);
}

void Relaxation::apply(const Effect& effect, double length) {
  double* const values = values_.data();
  const std::uint8_t* const is_basic = is_basic_.data();
  const int first = columns();
  effect.columns.for_each([&](int place, double step) { values[basic_[place]] += length * step; });
  effect.rows.for_each(
      [&](int row, double step) { values[first + row] += is_basic[first + row] * length * step; });
  if (!inverse_.is_full()) {
    effect.columns.for_each([&](int place, double) { insert(suspects_.data(), basic_[place]); });
    effect.rows.for_each([&](int row, double) { insert(suspects_.data(), first + row); });
  }
  work_->meter.spend(30 + (inverse_.is_full() ? 2 : 8) *
                              (effect.columns.marked() + effect.rows.marked()));
}

// Every unknown that is not basic moves, either way at random, by what one unit of cost would buy.
// A basic column that then hardly follows has no cheap way to move.
const std::vector<double>& Relaxation::stiffnesses() {
  double total = 0;
  for (int unknown = 0; unknown < count_of(values_); ++unknown)
    total += std::abs(directions_[unknown] * reduced_[unknown]);
  const double least_price = kLeastPriceShare * total / (count_of(values_) + 1) + kNoise;
  std::vector<double>& squares = work_->stiffnesses;
  std::vector<Move>& moves = work_->fixing_moves;
  squares.assign(columns(), 0);
  Random random(work_->pivots);
  for (int sample = 0; sample < kStiffnessSamples; ++sample) {
    moves.clear();
    for (int unknown = 0; unknown < count_of(values_); ++unknown)
      if (directions_[unknown] != 0)
        moves.push_back({unknown, (random.fraction() - 0.5) * least_price /
                                      (std::abs(reduced_[unknown]) + least_price)});
    start_effect(moves, work_->shift);
    inverse_.times(work_->shift.given, work_->shift.columns);
    work_->shift.columns.for_each(
        [&](int place, double step) { squares[basic_[place]] += step * step; });
  }
  // The draws have a variance of a twelfth.
  for (int column : basic_)
    squares[column] = least_price / std::sqrt(12 * squares[column] / kStiffnessSamples + kNoise);
  work_->meter.spend(10 * values_.size());
  return squares;
}

// Leaves the basic unknowns to `apply`.
void Relaxation::take(const std::vector<Move>& moves) {
  for (const auto& [unknown, step] : moves) {
    values_[unknown] += step;
    objective_ += step * reduced_[unknown];
  }
}

// Moves unknowns that are not basic.
void Relaxation::shift(const std::vector<Move>& moves) {
  if (moves.empty()) return;
  Effect& effect = work_->shift;
  start_effect(moves, effect);
  inverse_.times(effect.given, effect.columns);
  finish_effect(effect);
  apply(effect, 1);
  take(moves);
}

}  // namespace maxdpll::lp
