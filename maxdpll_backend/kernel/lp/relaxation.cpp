// All that changes a relaxation between pivots. The pivots are in simplex.cpp.
#include "lp/relaxation.hpp"

#include <cmath>

#include "params/lp.hpp"

namespace maxdpll::lp {

Relaxation::Relaxation(std::vector<Var> variables, std::vector<double> costs, double tolerance,
                       Workspace& workspace)
    : work_(&workspace),
      matrix_(std::make_shared<Matrix>()),
      wanted_tolerance_(tolerance),
      variables_(std::move(variables)),
      costs_(std::move(costs)),
      inverse_(workspace.inverse) {
  resize_unknowns(columns());
  std::fill(uppers_.begin(), uppers_.end(), 1);
  start_afresh();
  rebuild({}, 0);
}

void Relaxation::resize_unknowns(int count) {
  for (auto* each : {&values_, &lowers_, &uppers_, &reduced_, &directions_, &norms_})
    each->resize(count);
  is_basic_.resize(count);
  places_.resize(count);
}

void Relaxation::move_unknown(int from, int to) {
  for (auto* each : {&values_, &lowers_, &uppers_, &reduced_, &directions_, &norms_})
    (*each)[to] = (*each)[from];
  is_basic_[to] = is_basic_[from];
  places_[to] = places_[from];
}

// With every column at its cheaper bound, prices of zero are feasible.
void Relaxation::start_afresh() {
  scale_ = 0;
  for (int column = 0; column < columns(); ++column) {
    scale_ = std::max(scale_, std::abs(costs_[column]));
    reduced_[column] = costs_[column];
    values_[column] = costs_[column] < 0 ? uppers_[column] : lowers_[column];
    directions_[column] = is_fixed(column) ? 0 : costs_[column] < 0 ? -1 : 1;
  }
  for (int unknown = 0; unknown < count_of(values_); ++unknown) {
    is_basic_[unknown] = is_row(unknown);
    norms_[unknown] = 1;
    if (is_row(unknown)) reduced_[unknown] = directions_[unknown] = 0;
  }
  basic_.clear();
  tight_.clear();
  inverse_ = Inverse(work_->inverse);
  correct_values();
}

bool Relaxation::rescale() {
  if (resolution() < kFineEnough) return false;
  work_->meter.spend(2 * columns());
  for (int column = 0; column < columns(); ++column)
    if (!is_fixed(column) && std::abs(costs_[column]) > kDrownedShare * scale_) return false;
  for (int column = 0; column < columns(); ++column)
    if (is_fixed(column)) costs_[column] = 0;
  start_afresh();
  rebuild({}, std::numeric_limits<int>::max());
  return true;
}

void Relaxation::fix(const std::vector<Fixing>& fixings) {
  std::vector<Move>& moves = work_->fixing_moves;
  moves.clear();
  for (const auto& [column, value] : fixings) {
    lowers_[column] = uppers_[column] = value;
    directions_[column] = 0;
    if (is_basic_[column]) {
      insert(suspects_.data(), column);
    } else if (values_[column] != value) {
      moves.push_back({column, value - values_[column]});
    }
  }
  shift(moves);
}

void Relaxation::rebuild(const std::vector<Constraint>& added, int longest_idle) {
  const int first_row = columns();
  work_->meter.spend(500 + 20 * values_.size() + 6 * entries());
  // A dropped column's part of each sum goes into the row's range.
  for (int column = 0; column < first_row && rows() > 0; ++column) {
    if (!is_fixed(column) || is_basic_[column] || fixed_value(column) == 0) continue;
    for (const auto& [row, value] : matrix_->columns[column])
      for (auto* each : {&values_, &lowers_, &uppers_}) (*each)[first_row + row] -= value;
  }
  drop_columns();
  auto matrix = std::make_shared<Matrix>();
  std::size_t room = entries();
  for (const Constraint& constraint : added) room += constraint.entries.size();
  matrix->rows.entries.reserve(room);
  drop_rows(first_row, longest_idle, matrix->rows);
  for (const Constraint& constraint : added) add_row(constraint, matrix->rows);
  matrix->columns.transpose(matrix->rows, columns());
  matrix_ = std::move(matrix);
  suspect_all();
}

void Relaxation::drop_columns() {
  std::vector<int>&new_column = work_->new_column, &column_of = work_->column_of;
  new_column.assign(columns(), kNowhere);
  if (columns() > 0 && count_of(column_of) <= variables_.back())
    column_of.resize(variables_.back() + 1);
  int kept = 0;
  double heaviest = 0;
  for (int column = 0; column < columns(); ++column) {
    if (is_fixed(column) && !is_basic_[column]) continue;
    if (is_basic_[column]) basic_[places_[column]] = kept;
    move_unknown(column, kept);
    variables_[kept] = variables_[column];
    costs_[kept] = costs_[column];
    heaviest = std::max(heaviest, std::abs(costs_[kept]));
    column_of[variables_[kept]] = kept;
    new_column[column] = kept++;
  }
  variables_.resize(kept);
  costs_.resize(kept);
  objective_ = std::inner_product(costs_.begin(), costs_.end(), values_.begin(), 0.0);
  tolerance_ =
      std::clamp(wanted_tolerance_, kFinestTolerance * heaviest, kCoarsestTolerance * heaviest);
}

// Keeps all but the loose rows that have long been idle, or that no point can break. The columns
// have moved already, and the rows' unknowns still begin at `first_row`.
void Relaxation::drop_rows(int first_row, int longest_idle, Lists& kept) {
  const int* const new_column = work_->new_column.data();
  kept.entries.resize(entries());
  Entry* next = kept.entries.data();
  for (int index = 0; index < rows(); ++index) {
    const int unknown = first_row + index;
    if (is_basic_[unknown] && notes_[index].idle > longest_idle && !notes_[index].lasts) continue;
    Entry* const first = next;
    double lowest = 0, highest = 0;
    for (const auto& [column, value] : row(index)) {
      *next = {new_column[column], value};
      next += new_column[column] != kNowhere;
    }
    if (is_basic_[unknown]) {
      for (const Entry* entry = first; entry != next; ++entry) {
        lowest += std::min(entry->value, 0.0F);
        highest += std::max(entry->value, 0.0F);
      }
      if (lowers_[unknown] <= lowest && highest <= uppers_[unknown]) {
        next = first;
        continue;
      }
    } else {
      tight_[places_[unknown]] = kept.size();
    }
    move_unknown(unknown, columns() + kept.size());
    notes_[kept.size()] = notes_[index];
    kept.starts.push_back(static_cast<int>(next - kept.entries.data()));
  }
  kept.entries.resize(kept.starts.back());
  notes_.resize(kept.size());
  resize_unknowns(columns() + rows());
}

void Relaxation::add_row(const Constraint& constraint, Lists& lists) {
  float largest = 1;
  for (const Entry& entry : constraint.entries) largest = std::max(largest, std::abs(entry.value));
  const float scale = std::ldexp(1.0F, -std::ilogb(largest));
  const int unknown = count_of(values_);
  resize_unknowns(unknown + 1);
  for (const auto& [variable, value] : constraint.entries) {
    const int column = work_->column_of[variable];
    MAXDPLL_INVARIANT(variables_.at(column) == variable);
    lists.entries.push_back({column, scale * value});
    values_[unknown] += scale * value * values_[column];
  }
  lists.end_list();
  lowers_[unknown] = scale * constraint.least;
  uppers_[unknown] = scale * constraint.most;
  is_basic_[unknown] = 1;
  norms_[unknown] = 1;
  // A new row is loose, so its sum is basic and needs a norm.
  load_inverse_row(unknown, lists[rows()]);
  work_->inverse_row.for_each([&](int, double value) { norms_[unknown] += value * value; });
  notes_.push_back({1 / scale, constraint.pool_index, 0, constraint.lasts, constraint.origin});
  work_->meter.spend(100 + 12 * constraint.entries.size());
}

bool Relaxation::invert() {
  Lists& square = work_->square;
  square.clear();
  for (int column : basic_) {
    for (const auto& [row, value] : matrix_->columns[column])
      if (!is_basic_[columns() + row]) square.entries.push_back({places_[columns() + row], value});
    square.end_list();
    work_->meter.spend(10 + 3 * matrix_->columns[column].size());
  }
  suspect_all();
  return inverse_.invert(square);
}

// One step of iterative refinement. Returns the largest error that it found.
double Relaxation::correct_values() {
  Effect& effect = work_->shift;
  start_effect({nullptr, nullptr}, effect);
  Scatter& errors = effect.given;
  double largest = 0;
  for (int index = 0; index < rows(); ++index) {
    const int unknown = columns() + index;
    double total = 0;
    for (const auto& [column, value] : row(index)) total += value * values_[column];
    if (is_basic_[unknown]) {
      values_[unknown] = total;
    } else {
      const double error = values_[unknown] - total;
      errors.add(places_[unknown], error);
      if (!(std::abs(error) <= largest)) largest = std::isnan(error) ? kInfinity : std::abs(error);
    }
  }
  suspect_all();
  inverse_.times(errors, effect.columns);
  finish_effect(effect);
  apply(effect, 1);
  objective_ = std::inner_product(costs_.begin(), costs_.end(), values_.begin(), 0.0);
  work_->meter.spend(2 * entries() + 5 * values_.size());
  return largest;
}

// Likewise, as a share of the largest cost. Columns whose reduced cost has the wrong sign flip.
double Relaxation::correct_prices() {
  const auto reprice = [&] {
    std::copy(costs_.begin(), costs_.end(), reduced_.begin());
    for (int index : tight_)
      for (const auto& [column, value] : row(index)) reduced_[column] -= price(index) * value;
  };
  reprice();
  double heaviest = 1, largest = 0;
  for (double cost : costs_) heaviest = std::max(heaviest, std::abs(cost));
  Scatter& errors = work_->price_errors;
  errors.reset(count_of(basic_));
  for (int column : basic_) {
    const double error = reduced_[column];
    errors.add(places_[column], error);
    if (!(std::abs(error) <= largest)) largest = std::isnan(error) ? kInfinity : std::abs(error);
  }
  inverse_.times_from_left(errors, work_->price_changes);
  work_->price_changes.for_each(
      [&](int place, double change) { reduced_[columns() + tight_[place]] += change; });
  reprice();
  for (int column : basic_) reduced_[column] = 0;
  work_->flips.clear();
  for (int column = 0; column < columns(); ++column) {
    if (directions_[column] * reduced_[column] >= -kTolerancesToFlip * tolerance_) continue;
    work_->flips.push_back({column, directions_[column]});
    directions_[column] = -directions_[column];
  }
  shift(work_->flips);
  work_->meter.spend(3 * entries() + 5 * values_.size());
  return largest / heaviest;
}

void Relaxation::refine() {
  pivots_since_refining_ = 0;
  const auto is_within = [&](double most) {
    const double in_prices = correct_prices();
    return std::max(in_prices, correct_values()) <= most;
  };
  if (is_within(kDecayed)) return;
  // The first step with a new inverse still measures the errors of the old one.
  if (invert() && (is_within(kRuined) || is_within(kRuined))) return;
  ++work_->fresh_starts;
  start_afresh();
}

}  // namespace maxdpll::lp
