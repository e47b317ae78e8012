// What all kinds of cut share: the equation, its rounding, and the choice among cuts.
#include "solvers/branch_and_cut/cuts.hpp"

#include "params/branch_and_cut.hpp"

namespace maxdpll::branch_and_cut {

void CutFinder::add_row(const Relaxation& relaxation, int row, Wide factor) {
  for (const auto& [column, value] : relaxation.row(row)) {
    sums_[column] += factor * static_cast<std::int64_t>(relaxation.unit(row) * value);
    insert(summed_.data(), column);
  }
  meter_.spend(20 + 4 * relaxation.row(row).size());
}

// Columns that are nearer to one are complemented.
void CutFinder::load_equation(const Relaxation& relaxation,
                              const std::vector<Multiple>& multiples) {
  sums_.resize(relaxation.columns());
  summed_.resize(words_for(relaxation.columns()));
  parts_.clear();
  total_ = 0;
  for (const auto& [row, factor, is_from_most] : multiples) {
    add_row(relaxation, row, factor);
    const double end = is_from_most ? relaxation.most(row) : relaxation.least(row);
    total_ += Wide{factor} * static_cast<std::int64_t>(relaxation.unit(row) * end);
    if (relaxation.least(row) == relaxation.most(row)) continue;
    const std::int64_t coefficient = is_from_most ? factor : -factor;
    parts_.push_back({is_from_most ? Part::kBelowMost : Part::kAboveLeast, row, coefficient,
                      static_cast<double>(coefficient),
                      relaxation.unit(row) * std::abs(end - relaxation.sum(row))});
  }
  for_each_member(summed_.data(), count_of(summed_), [&](int column) {
    const Wide coefficient = std::exchange(sums_[column], 0);
    if (relaxation.is_fixed(column)) {
      if (relaxation.fixed_value(column) == 1) total_ -= coefficient;
    } else if (coefficient != 0) {
      parts_.push_back({Part::kColumn, column, coefficient, static_cast<double>(coefficient),
                        relaxation.value(column)});
      if (relaxation.value(column) > 0.5) complement(parts_.back());
    }
  });
  std::fill(summed_.begin(), summed_.end(), 0);
  meter_.spend(summed_.size() + 25 * parts_.size());
}

void CutFinder::complement(Part& part) {
  total_ -= part.coefficient;
  part = {part.kind == Part::kColumn ? Part::kComplement : Part::kColumn, part.index,
          -part.coefficient, -part.size, 1 - part.value};
}

// How far the rounding by this divisor would lie from the solution.
double CutFinder::rounding_depth(double divisor) const {
  const double quotient = static_cast<double>(total_) / divisor;
  const double fraction = quotient - std::floor(quotient);
  if (!is_fractional(fraction, kLeastFraction)) return 0;
  double violation = -std::floor(quotient), squares = 1e-9;
  for (const Part& part : parts_) {
    const double share = part.size / divisor, whole = std::floor(share);
    const double rounded = whole + std::max(0.0, share - whole - fraction) / (1 - fraction);
    violation += rounded * part.value;
    squares += rounded * rounded;
  }
  meter_.spend(30 + 10 * parts_.size());
  return violation / std::sqrt(squares);
}

// Adds Σ map(coefficient)·part to `sums_`, and returns its constant, negated.
template <class Map>
Wide CutFinder::sum_parts(const Relaxation& relaxation, Map map) {
  Wide bound = 0;
  for (const Part& part : parts_) {
    const Wide coefficient = map(part.coefficient);
    if (coefficient == 0) continue;
    if (part.is_of_column()) {
      sums_[part.index] += part.kind == Part::kColumn ? coefficient : -coefficient;
      if (part.kind == Part::kComplement) bound -= coefficient;
      insert(summed_.data(), part.index);
      continue;
    }
    const bool is_from_most = part.kind == Part::kBelowMost;
    const Wide factor = is_from_most ? -coefficient : coefficient;
    const double end = is_from_most ? relaxation.most(part.index) : relaxation.least(part.index);
    add_row(relaxation, part.index, factor);
    bound += factor * static_cast<std::int64_t>(relaxation.unit(part.index) * end);
  }
  meter_.spend(50 * parts_.size());
  return bound;
}

// Mixed-integer rounding (Nemhauser and Wolsey). The function below is superadditive and never
// falls, so it keeps Σ coefficient·part ≤ total when it is applied to every number.
void CutFinder::add_rounding(const Relaxation& relaxation, Wide divisor,
                             std::vector<Constraint>& cuts) {
  const Wide remainder = total_ - divisor * floor_quotient(total_, divisor);
  const auto rounded = [&](Wide number) {
    const Wide quotient = floor_quotient(number, divisor);
    return quotient * (divisor - remainder) +
           std::max<Wide>(number - quotient * divisor - remainder, 0);
  };
  Row row = take_sums(relaxation, rounded(total_) + sum_parts(relaxation, rounded));
  if (!origins_) {
    add_cut(std::move(row), cuts);
  } else if (add_cut(row, cuts)) {
    Split split = split_for(relaxation, divisor, remainder);
    split.cut = std::move(row);
    cuts.back().origin = origins_->rounding(std::move(split), kCutBits);
  }
}

// Each coefficient goes to the multiple of the divisor above it if its remainder is larger than the
// total's, and else to that below. That sum either passes the total or does not.
Split CutFinder::split_for(const Relaxation& relaxation, Wide divisor, Wide remainder) {
  const auto whole = [&](Wide number) {
    return floor_quotient(number - remainder - 1, divisor) + 1;
  };
  const Row lower_case = take_sums(relaxation, whole(total_) + sum_parts(relaxation, whole));
  Split split{{}, lower_case, divisor - remainder, remainder, {}, {}};
  for (const Part& part : parts_) {
    if (part.is_of_column()) continue;
    const Wide rest = part.coefficient - divisor * whole(part.coefficient);
    if (rest == 0) continue;
    (rest < 0 ? split.lower_rows : split.upper_rows)
        .push_back({relaxation.origin(part.index), part.kind == Part::kBelowMost,
                    rest < 0 ? -rest : rest});
  }
  for (const auto& [row, factor, is_from_most] : multiples_)
    if (relaxation.least(row) == relaxation.most(row))
      split.upper_rows.push_back({relaxation.origin(row), factor > 0, std::abs(factor)});
  return split;
}

// "`sums_` is at most `bound`". It clears them.
Row CutFinder::take_sums(const Relaxation& relaxation, Wide bound) {
  Row row{{}, bound};
  for_each_member(summed_.data(), count_of(summed_), [&](int column) {
    const Wide coefficient = std::exchange(sums_[column], 0);
    if (relaxation.is_fixed(column)) {
      if (relaxation.fixed_value(column) == 1) row.bound -= coefficient;
    } else if (coefficient != 0) {
      const Lit literal = literal_of(relaxation.variable(column), coefficient > 0);
      row.terms.push_back({literal, coefficient > 0 ? coefficient : -coefficient});
      if (coefficient < 0) row.bound -= coefficient;
    }
  });
  std::fill(summed_.begin(), summed_.end(), 0);
  meter_.spend(200 + summed_.size() + 50 * row.terms.size());
  return row;
}

// False if every point meets the row.
bool CutFinder::add_cut(Row row, std::vector<Constraint>& cuts) {
  if (row.total() <= row.bound) return false;
  if (row.bound >= 0) row.tighten();
  cuts.push_back(Constraint::implied_by(row, kCutBits));
  return true;
}

void CutFinder::select(const std::vector<double>& point, std::size_t most_entries, int sure,
                       std::vector<Constraint>& cuts) {
  struct Rated {
    double depth, length;
    int index;
  };
  std::vector<Rated> rated;
  for (int index = sure; index < count_of(cuts); ++index) {
    double squares = 1e-9;
    for (const Entry& entry : cuts[index].entries) squares += 1.0 * entry.value * entry.value;
    const double length = std::sqrt(squares);
    const double depth = (cuts[index].activity(point) - cuts[index].most) / length;
    if (depth > kLeastCutDepth) rated.push_back({depth, length, index});
    meter_.spend(30 + 4 * cuts[index].entries.size());
  }
  std::stable_sort(rated.begin(), rated.end(),
                   [](const Rated& a, const Rated& b) { return a.depth > b.depth; });
  spread_.resize(point.size());
  std::vector<Constraint> kept(cuts.begin(), cuts.begin() + sure);
  for (auto next = rated.begin(); next != rated.end(); ++next) {
    if (cuts[next->index].entries.size() > most_entries) continue;
    most_entries -= cuts[next->index].entries.size();
    const Constraint& chosen = kept.emplace_back(std::move(cuts[next->index]));
    for (const auto& [variable, value] : chosen.entries) spread_[variable] = value;
    const auto is_parallel = [&](const Rated& other) {
      double product = 0;
      for (const auto& [variable, value] : cuts[other.index].entries)
        product += 1.0 * value * spread_[variable];
      meter_.spend(10 + 2 * cuts[other.index].entries.size());
      return product > kMostParallel * next->length * other.length;
    };
    rated.erase(std::remove_if(next + 1, rated.end(), is_parallel), rated.end());
    for (const Entry& entry : chosen.entries) spread_[entry.index] = 0;
  }
  cuts = std::move(kept);
}

}  // namespace maxdpll::branch_and_cut
