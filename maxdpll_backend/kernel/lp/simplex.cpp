// The pivots of a relaxation.
#include <cmath>
#include <cstring>

#include "lp/relaxation.hpp"
#include "params/lp.hpp"
#include "util/simd.hpp"

namespace maxdpll::lp {

Outcome Relaxation::solve(double cutoff, Ticks deadline, int most_pivots) {
  while (!(objective_ > cutoff)) {
    const Leaving leaving = choose_leaving();
    if (leaving.unknown == kNowhere) return Outcome::kOptimal;
    if (most_pivots-- <= 0 || work_->meter.spent() > deadline) return Outcome::kUnfinished;
    load_pivot_row(leaving.unknown);
    const int entering = choose_entering(leaving);
    if (entering == kNowhere) {
      load_ray(leaving);
      return Outcome::kInfeasible;
    }
    pivot(leaving, entering);
    ++work_->pivots;
    if (inverse_.is_stale(count_of(basic_)) && !invert()) {
      ++work_->fresh_starts;
      start_afresh();
    }
    // A refinement reads the whole matrix.
    if (++pivots_since_refining_ >= kPivotsBetweenRefinements + rows() / kRowsPerRefinementDelay)
      refine();
  }
  return Outcome::kCutOff;
}

// The direction in which the prices could move for ever.
void Relaxation::load_ray(const Leaving& leaving) {
  const double sign = leaving.excess > 0 ? 1 : -1;
  work_->ray.clear();
  if (is_row(leaving.unknown)) work_->ray.push_back({leaving.unknown - columns(), -sign});
  work_->inverse_row.for_each(
      [&](int place, double value) { work_->ray.push_back({tight_[place], sign * value}); });
}

void Relaxation::note_idle_rows() {
  for (int index = 0; index < rows(); ++index)
    notes_[index].idle = is_basic_[columns() + index] ? notes_[index].idle + 1 : 0;
}

// By its excess over its norm. kNowhere if all are within their bounds.
template <int Bytes>
MAXDPLL_VECTORISED int Relaxation::most_infeasible() const {
  using Vector = typename DoubleVector<Bytes>::Type;
  constexpr int kLanes = Bytes / sizeof(double);
  const int count = count_of(values_);
  if constexpr (Bytes > 8) {
    if (count < kLanes) return most_infeasible<8>();
  }
  Vector lanes{}, best{}, where{};
  for (int lane = 0; lane < kLanes; ++lane) lanes[lane] = lane;
  for (int next = 0; next < count; next += kLanes) {
    // The last vector overlaps the one before, so that none reads past the end.
    const int first = std::min(next, count - kLanes);
    const auto load = [&](const std::vector<double>& numbers) {
      Vector loaded;
      std::memcpy(&loaded, numbers.data() + first, Bytes);
      return loaded;
    };
    const Vector over = load(values_) - load(uppers_), under = load(lowers_) - load(values_);
    Vector excess = over > under ? over : under;
    excess = excess > kFeasible ? excess : Vector{};
    const Vector merit = excess * excess / load(norms_);
    where = merit > best ? lanes + static_cast<double>(first) : where;
    best = merit > best ? merit : best;
  }
  // Ties go to the first unknown, whatever the width of the vectors.
  double highest = 0;
  int found = kNowhere;
  for (int lane = 0; lane < kLanes; ++lane) {
    const int unknown = static_cast<int>(where[lane]);
    if (best[lane] < highest || (best[lane] == highest && unknown > found)) continue;
    highest = best[lane];
    found = unknown;
  }
  return found;
}

Relaxation::Leaving Relaxation::choose_leaving() {
  const auto excess_of = [&](int unknown) {
    const double value = values_[unknown];
    return value - std::min(std::max(value, lowers_[unknown]), uppers_[unknown]);
  };
  Leaving leaving;
  if (inverse_.is_full()) {
    work_->meter.spend(30 + 3 * values_.size() / 2);
    const int unknown = with_vectors([&](auto bytes) { return most_infeasible<bytes()>(); });
    return unknown == kNowhere ? leaving : Leaving{unknown, excess_of(unknown)};
  }
  double best = 0;
  Ticks seen = 0;
  for (int word = 0; word < count_of(suspects_); ++word) {
    Word still_out = 0;
    for (Word left = suspects_[word]; left; left &= left - 1) {
      const int unknown = 64 * word + lowest_bit(left);
      const double excess = excess_of(unknown);
      const bool is_out = std::abs(excess) > kFeasible;
      still_out |= is_out ? left & -left : 0;
      ++seen;
      if (!(is_out & (excess * excess > best * norms_[unknown]))) continue;
      best = excess * excess / norms_[unknown];
      leaving = {unknown, excess};
    }
    suspects_[word] = still_out;
  }
  work_->meter.spend(30 + 4 * seen + suspects_.size());
  return leaving;
}

// How a basic unknown changes with the sum of each tight row. A row's sum comes with its entries.
void Relaxation::load_inverse_row(int unknown, Span<Entry> entries) {
  Scatter& given = work_->basic_entries;
  given.reset(count_of(basic_));
  if (!is_row(unknown)) given.add(places_[unknown], 1);
  for (const auto& [column, value] : entries)
    if (is_basic_[column]) given.add(places_[column], value);
  inverse_.times_from_left(given, work_->inverse_row);
}

const Scatter& Relaxation::inverse_row(int column) {
  load_inverse_row(column, {nullptr, nullptr});
  return work_->inverse_row;
}

// And how it changes with each column.
void Relaxation::load_pivot_row(int unknown) {
  const Span<Entry> own =
      is_row(unknown) ? row(unknown - columns()) : Span<Entry>(nullptr, nullptr);
  load_inverse_row(unknown, own);
  Scatter& pivot_row = work_->pivot_row;
  pivot_row.reset(columns());
  work_->used_rows.take(work_->inverse_row, kNoise);
  Ticks ticks = own.size();
  for (const auto& [place, factor] : work_->used_rows.entries())
    ticks += 8 + row(tight_[place]).size();
  if (kColumnsPerReadEntry * ticks > columns()) pivot_row.all();
  pivot_row.add_multiple(1, own);
  for (const auto& [place, factor] : work_->used_rows.entries())
    pivot_row.add_multiple(-factor, row(tight_[place]));
  work_->meter.spend(50 + 2 * ticks);
}

// Returns their number. No step passes an unknown that could make up for all the excess, so most of
// those that lie beyond one are left out at a glance.
template <int Bytes>
MAXDPLL_VECTORISED int Relaxation::list_candidates(const Leaving& leaving) const {
  Workspace::Candidate *const first = work_->candidates.data(), *last = first;
  const double sign = leaving.excess > 0 ? -1 : 1, slope = std::abs(leaving.excess) - kFeasible;
  const double *const directions = directions_.data(), *const reduced = reduced_.data();
  double farthest = std::numeric_limits<double>::max();
  const auto consider = [&](int unknown, double entry) {
    const double size = sign * directions[unknown] * entry;
    const double price = directions[unknown] * reduced[unknown];
    if (!((size > kLeastPivot) & (price <= farthest * size))) return;
    *last++ = {std::max(price, 0.0) / size, size, unknown};
    if (size * (uppers_[unknown] - lowers_[unknown]) >= slope)
      farthest = std::min(farthest, last[-1].ratio + tolerance_ / size);
  };
  for (const auto& [place, entry] : work_->used_rows.entries())
    consider(columns() + tight_[place], entry);
  const Scatter& pivot_row = work_->pivot_row;
  if (!pivot_row.is_full()) {
    pivot_row.for_each(consider);
    return static_cast<int>(last - first);
  }
  using Vector = typename DoubleVector<Bytes>::Type;
  constexpr int kLanes = Bytes / sizeof(double);
  const int count = columns();
  int column = 0;
  for (; column + kLanes <= count; column += kLanes) {
    const auto load = [&](const double* numbers) {
      Vector loaded;
      std::memcpy(&loaded, numbers + column, Bytes);
      return loaded;
    };
    const Vector size = sign * load(directions) * load(pivot_row.values());
    const auto counts =
        (size > kLeastPivot) & (load(directions) * load(reduced) <= farthest * size);
    std::int64_t any = 0;
    for (int lane = 0; lane < kLanes; ++lane) any |= counts[lane];
    if (!any) continue;
    for (int lane = 0; lane < kLanes; ++lane) consider(column + lane, pivot_row[column + lane]);
  }
  for (; column < count; ++column) consider(column, pivot_row[column]);
  return static_cast<int>(last - first);
}

// Leaves in `flips` the unknowns whose other bound the step passes.
int Relaxation::choose_entering(const Leaving& leaving) {
  using Candidate = Workspace::Candidate;
  if (work_->candidates.size() < values_.size()) work_->candidates.resize(values_.size());
  Candidate* const first = work_->candidates.data();
  Candidate* last =
      first + with_vectors<32>([&](auto bytes) { return list_candidates<bytes()>(leaving); });
  work_->meter.spend(work_->pivot_row.marked() + 3 * work_->used_rows.entries().size() +
                     20 * (last - first));
  work_->flips.clear();
  if (first == last) return kNowhere;
  const Candidate* const nearest = std::min_element(
      first, last, [](const Candidate& a, const Candidate& b) { return a.ratio < b.ratio; });

  // The long step: candidates flip, nearest first, while the leaving unknown stays out of bounds.
  double slope = std::abs(leaving.excess);
  const auto range = [&](const Candidate& each) {
    return uppers_[each.unknown] - lowers_[each.unknown];
  };
  const auto can_pass = [&](const Candidate& each) {
    return each.size * range(each) < slope - kFeasible;
  };
  if (can_pass(*nearest)) {
    const auto later = [](const Candidate& a, const Candidate& b) { return a.ratio > b.ratio; };
    std::make_heap(first, last, later);
    work_->meter.spend(10 * (last - first));
    for (; first != last && can_pass(*first); std::pop_heap(first, last--, later)) {
      slope -= first->size * range(*first);
      work_->flips.push_back({first->unknown, directions_[first->unknown] * range(*first)});
      work_->meter.spend(50);
    }
  }
  // Harris's test: of the steps that break no price by more than the tolerance, the best pivot.
  double limit = kInfinity;
  for (const Candidate* each = first; each != last; ++each)
    if ((each->ratio - limit) * each->size < -tolerance_)
      limit = each->ratio + tolerance_ / each->size;
  double largest = 0;
  int entering = kNowhere;
  for (const Candidate* each = first; each != last; ++each) {
    if (each->ratio > limit || each->size <= largest) continue;
    largest = each->size;
    entering = each->unknown;
  }
  return entering;
}

void Relaxation::pivot(Leaving leaving, int entering) {
  Scatter& inverse_row = work_->inverse_row;
  Effect &step = work_->step, &shift = work_->shift, &overlap = work_->overlap;
  const auto entry_of = [&](int unknown) {
    return is_row(unknown) ? inverse_row[places_[unknown]] : work_->pivot_row[unknown];
  };
  const bool is_over = leaving.excess > 0;
  for (const auto& [unknown, length] : work_->flips) {
    directions_[unknown] = -directions_[unknown];
    leaving.excess += length * entry_of(unknown);
  }
  start_effect(work_->flips, shift);
  take(work_->flips);

  const double entry = entry_of(entering);
  const double scale = 1 / entry;
  const double dual_step =
      directions_[entering] * reduced_[entering] > 0 ? reduced_[entering] * scale : 0;
  double* const reduced = reduced_.data();
  double norm = is_row(leaving.unknown);
  work_->pivot_row.for_each([&](int column, double each) { reduced[column] -= dual_step * each; });
  inverse_row.for_each([&, first = columns()](int place, double each) {
    reduced[first + tight_[place]] -= dual_step * each;
    norm += each * each;
  });
  reduced[leaving.unknown] = dual_step;
  reduced[entering] = 0;

  const double length = -leaving.excess * scale;
  objective_ += dual_step * entry * length;
  const Move unit_step{entering, 1};
  start_effect({&unit_step, &unit_step + 1}, step);
  step.rows.reset(rows());  // An entering column counts among the basic ones below.
  inverse_.begin_update(
      {{{step.given, step.columns}, {inverse_row, overlap.columns}, {shift.given, shift.columns}}});
  overlap.rows.reset(rows());

  // The inverse gains a row for an entering column, and a column for a leaving row. One update
  // then fills those and corrects the rest, and what is no longer needed goes.
  const int entering_place = places_[entering], leaving_place = places_[leaving.unknown];
  if (!is_row(entering)) {
    places_[entering] = count_of(basic_);
    basic_.push_back(entering);
    inverse_.add_row();
    step.columns.extend(count_of(basic_));
    step.columns.add(places_[entering], 1);
  }
  if (is_row(leaving.unknown)) {
    places_[leaving.unknown] = count_of(tight_);
    tight_.push_back(leaving.unknown - columns());
    inverse_.add_column();
    shift.given.extend(count_of(tight_));
    inverse_row.extend(count_of(tight_));
    inverse_row.add(places_[leaving.unknown], -1);
  }
  inverse_.update({step.columns, inverse_row, scale, shift.given, overlap.columns, shift.columns});
  finish_effects();
  if (!work_->flips.empty()) apply(shift, 1);
  apply(step, length);
  if (is_row(entering)) values_[entering] += length;
  values_[leaving.unknown] = is_over ? uppers_[leaving.unknown] : lowers_[leaving.unknown];
  update_norms(scale, norm);
  if (!is_row(leaving.unknown)) {
    inverse_.remove_row(leaving_place);
    vacate(basic_, leaving_place, 0);
  }
  if (is_row(entering)) {
    inverse_.remove_column(entering_place);
    vacate(tight_, entering_place, columns());
  }
  is_basic_[entering] = 1;
  directions_[entering] = 0;
  norms_[entering] = std::max(norm * scale * scale, kLeastNorm);
  insert(suspects_.data(), entering);
  is_basic_[leaving.unknown] = 0;
  directions_[leaving.unknown] = is_fixed(leaving.unknown) ? 0 : is_over ? -1 : 1;
  work_->meter.spend(200 + work_->pivot_row.marked() + 4 * inverse_row.marked());
}

void Relaxation::update_norms(double scale, double norm) {
  const auto update = [&](double& own, double step, double overlap) {
    const double share = step * scale;
    own = std::max(kLeastNorm, own + share * (share * norm - 2 * overlap));
  };
  const Effect &step = work_->step, &overlap = work_->overlap;
  step.columns.for_each(
      [&](int place, double each) { update(norms_[basic_[place]], each, overlap.columns[place]); });
  double* const row_norms = norms_.data() + columns();
  step.rows.for_each(
      [&](int row, double each) { update(row_norms[row], each, overlap.rows[row]); });
  work_->meter.spend(3 * (step.columns.marked() + step.rows.marked()));
}

// The last holder takes the place.
void Relaxation::vacate(std::vector<int>& holders, int place, int first_unknown) {
  holders[place] = holders.back();
  places_[first_unknown + holders[place]] = place;
  holders.pop_back();
}

}  // namespace maxdpll::lp
