#include "solvers/branch_and_cut/cuts.hpp"

#include <tuple>

#include "params/branch_and_cut.hpp"
#include "solvers/branch_and_cut/odd_sums.hpp"

namespace maxdpll::branch_and_cut {
namespace {

// Multipliers stay below 2^60, so sums of rows stay far below 2^124, as they do in PriceBound.
constexpr double kTableauUnit = 0x1p46, kLargestMultiplier = 0x1p60;

bool is_fractional(double value, double margin) { return value > margin && value < 1 - margin; }

}  // namespace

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

// Marchand and Wolsey's search, which may complement more columns. Zero if no divisor cuts.
Wide CutFinder::best_divisor() {
  std::vector<Part*> fractional;
  for (Part& part : parts_)
    if (part.is_of_column() && is_fractional(part.value, kWhole)) fractional.push_back(&part);
  std::stable_sort(fractional.begin(), fractional.end(),
                   [](const Part* a, const Part* b) { return a->value > b->value; });
  fractional.resize(std::min(count_of(fractional), kMostDivisors));
  double best = 0, deepest = kLeastCutDepth;
  const auto improves = [&](double divisor) {
    const double depth = rounding_depth(divisor);
    if (depth <= deepest) return false;
    deepest = depth;
    best = divisor;
    return true;
  };
  for (const Part* part : fractional)
    if (std::abs(part->size) != best) improves(std::abs(part->size));
  if (best == 0) return 0;
  const double first = best;
  for (const int split : {2, 4, 8}) improves(first / split);
  for (Part* part : fractional) {
    complement(*part);
    if (!improves(best)) complement(*part);
  }
  return static_cast<Wide>(best);
}

// Of a tableau row: the one whose cut is dearest to escape (Cornuéjols, Li and Vandenbussche).
// Where k columns share a fraction, as in a unary number, only k times the row speaks of their sum.
int CutFinder::best_multiple(const Relaxation& relaxation) {
  escapes_.clear();
  for (const Part& part : parts_) {
    const double price = part.is_of_column()
                             ? relaxation.reduced_cost(part.index)
                             : relaxation.price(part.index) / relaxation.unit(part.index);
    escapes_.push_back({part.size / kTableauUnit, 1 / (std::abs(price) + kLeastEscapePrice)});
  }
  const auto fraction_of = [](double number) { return number - std::floor(number); };
  int best = 1;
  double least = kInfinity;
  for (int multiple = 1; multiple <= kLargestMultiple; ++multiple) {
    const double fraction = fraction_of(multiple * static_cast<double>(total_) / kTableauUnit);
    if (!is_fractional(fraction, kLeastFraction)) continue;
    const double down = 1 / fraction, up = 1 / (1 - fraction);
    double total = 0;
    for (const auto& [share, ease] : escapes_) {
      const double own = fraction_of(multiple * share);
      total += ease * std::min(own * down, (1 - own) * up);
    }
    meter_.spend(20 + 3 * escapes_.size());
    if (total < kBetterMultiple * least) least = total, best = multiple;
  }
  return best;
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
  Wide bound = rounded(total_);
  for (const Part& part : parts_) {
    const Wide coefficient = rounded(part.coefficient);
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
  add_cut(relaxation, bound, cuts);
}

// Letchford and Souli, "On lifted cover inequalities: a new lifting procedure with unusual
// properties". The equation is one row's, and its slack is dropped.
void CutFinder::add_cover(const Relaxation& relaxation, std::vector<Constraint>& cuts) {
  keep_knapsack();
  const auto is_used = [](const Part& part) { return part.value > kWhole; };
  const auto unused = std::partition(parts_.begin(), parts_.end(), is_used);
  std::sort(parts_.begin(), unused, [](const Part& a, const Part& b) {
    return std::tuple((1 - a.value) / a.size, -a.size, a.index) <
           std::tuple((1 - b.value) / b.size, -b.size, b.index);
  });
  meter_.spend(30 * parts_.size());
  auto end = parts_.begin();
  Wide weight = 0;
  while (end != unused && weight <= total_) weight += end++->coefficient;
  if (weight <= total_ || total_ <= 0) return;
  // Members that the cover can spare would only weaken the cut.
  for (auto member = end; member-- != parts_.begin();) {
    if (weight - member->coefficient <= total_) continue;
    weight -= member->coefficient;
    std::iter_swap(member, --end);
  }
  std::sort(parts_.begin(), end, [](const Part& a, const Part& b) { return a.size > b.size; });

  // Capping the members at ceiling / capped makes them weigh exactly the total.
  const int members = static_cast<int>(end - parts_.begin());
  int capped = 0;
  Wide ceiling = total_ - weight;
  do {
    ceiling += parts_[capped++].coefficient;
  } while (capped < members && ceiling < capped * parts_[capped].coefficient);
  std::vector<Wide> heaviest;  // what the first so many then weigh, times `capped`
  for (int member = 0; member < members; ++member)
    heaviest.push_back((member > 0 ? heaviest.back() : 0) +
                       (member < capped ? ceiling : capped * parts_[member].coefficient));
  Wide bound = members - 1;
  for (int position = 0; position < count_of(parts_); ++position) {
    const Part& part = parts_[position];
    const Wide outweighed =
        std::lower_bound(heaviest.begin(), heaviest.end(), capped * part.coefficient) -
        heaviest.begin();
    add_lifted(part, position >= capped && position < members ? 1 : outweighed, bound);
  }
  add_cut(relaxation, bound, cuts);
}

// The equation is one row's, and its slack is dropped.
bool CutFinder::add_hull_cut(const Relaxation& relaxation, Ticks deadline,
                             std::vector<Constraint>& cuts) {
  keep_knapsack();
  std::vector<KnapsackHull::Item> items;
  for (const Part& part : parts_)
    items.push_back({static_cast<std::int64_t>(part.coefficient), part.value,
                     std::abs(relaxation.reduced_cost(part.index))});
  const std::optional<std::int64_t> most =
      hull_.separate(items, static_cast<std::int64_t>(total_), deadline);
  if (!most) return false;
  Wide bound = *most;
  for (int position = 0; position < count_of(parts_); ++position)
    add_lifted(parts_[position], items[position].coefficient, bound);
  add_cut(relaxation, bound, cuts);
  return true;
}

// Leaves only columns, each with a positive coefficient.
void CutFinder::keep_knapsack() {
  parts_.erase(std::remove_if(parts_.begin(), parts_.end(),
                              [](const Part& part) { return !part.is_of_column(); }),
               parts_.end());
  for (Part& part : parts_)
    if (part.coefficient < 0) complement(part);
}

void CutFinder::add_lifted(const Part& part, Wide coefficient, Wide& bound) {
  if (coefficient == 0) return;
  sums_[part.index] = part.kind == Part::kColumn ? coefficient : -coefficient;
  if (part.kind == Part::kComplement) bound -= coefficient;
  insert(summed_.data(), part.index);
}

// Turns "`sums_` is at most `bound`" into a cut, and clears them.
void CutFinder::add_cut(const Relaxation& relaxation, Wide bound, std::vector<Constraint>& cuts) {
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
  if (row.total() <= row.bound) return;
  if (row.bound >= 0) row.tighten();
  cuts.push_back(Constraint::implied_by(row, kCutBits));
}

int CutFinder::add_from_rows(const Relaxation& relaxation, Ticks hull_ticks,
                             std::vector<Constraint>& cuts) {
  int hull_cuts = 0;
  for (int step = 0, first = next_hull_row_; step < relaxation.rows(); ++step) {
    const int row = (first + step) % relaxation.rows();
    if (!pool_.is_original(relaxation.pool_index(row)) || relaxation.unit(row) == 1) continue;
    const Span<Entry> entries = relaxation.row(row);
    meter_.spend(2 * entries.size());
    if (std::none_of(entries.begin(), entries.end(), [&](const Entry& entry) {
          return is_fractional(relaxation.value(entry.index), kWhole);
        }))
      continue;
    for (const bool is_from_most : {true, false}) {
      const double end = is_from_most ? relaxation.most(row) : relaxation.least(row);
      // Entries are below 2: only an end that one column could reach is near enough to give a cut.
      if (!(std::abs(end - relaxation.sum(row)) < 2)) continue;
      // The factor leaves room to halve the divisor.
      multiples_.assign(1, {row, is_from_most ? 8 : -8, is_from_most});
      load_equation(relaxation, multiples_);
      if (const Wide divisor = best_divisor()) add_rounding(relaxation, divisor, cuts);
      add_cover(relaxation, cuts);
      if (hull_ticks <= 0) continue;
      const Ticks began = meter_.spent();
      hull_cuts += add_hull_cut(relaxation, began + hull_ticks, cuts);
      hull_ticks -= meter_.spent() - began;
      next_hull_row_ = hull_ticks > 0 ? 0 : row + 1;
    }
  }
  return hull_cuts;
}

void CutFinder::add_from_tableau(Relaxation& relaxation, Ticks ticks,
                                 std::vector<Constraint>& cuts) {
  const Ticks deadline = meter_.spent() + ticks;
  std::vector<std::pair<double, int>> ranked;
  const std::vector<double>& stiffnesses = relaxation.stiffnesses();
  for (int column = 0; column < relaxation.columns(); ++column) {
    const double value = relaxation.value(column);
    if (relaxation.is_basic(column) && is_fractional(value, kLeastFraction))
      ranked.emplace_back(-value * (1 - value) * stiffnesses[column], column);
  }
  std::sort(ranked.begin(), ranked.end());
  ranked.resize(std::min(count_of(ranked), kMostTableauRows));
  for (const auto& [rank, column] : ranked) {
    if (meter_.spent() > deadline) return;
    multiples_.clear();
    relaxation.inverse_row(column).for_each([&](int place, double share) {
      const int row = relaxation.tight_rows()[place];
      const double factor = share * kTableauUnit / relaxation.unit(row);
      const bool is_from_most = is_nearer_most(relaxation, row);
      const bool has_end =
          std::isfinite(is_from_most ? relaxation.most(row) : relaxation.least(row));
      if (has_end && std::abs(share) > kLeastTableauEntry && std::abs(factor) < kLargestMultiplier)
        multiples_.push_back({row, std::llround(factor), is_from_most});
    });
    load_equation(relaxation, multiples_);
    const double divisor = std::floor(kTableauUnit / best_multiple(relaxation));
    if (rounding_depth(divisor) > 0) add_rounding(relaxation, static_cast<Wide>(divisor), cuts);
  }
}

void CutFinder::add_zero_half(const Relaxation& relaxation, Ticks ticks,
                              std::vector<Constraint>& cuts) {
  const Ticks deadline = meter_.spent() + ticks;
  const std::size_t most_cuts = cuts.size() + kMostOddSums;
  for (const std::vector<int>& rows : odd_sums(relaxation, ticks / 2, meter_)) {
    if (meter_.spent() > deadline || cuts.size() == most_cuts) return;
    multiples_.clear();
    for (int row : rows) {
      const bool is_from_most = is_nearer_most(relaxation, row);
      multiples_.push_back({row, is_from_most ? 1 : -1, is_from_most});
    }
    load_equation(relaxation, multiples_);
    if (rounding_depth(2) > 0) add_rounding(relaxation, 2, cuts);
  }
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
