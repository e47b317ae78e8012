// Cuts from a single row.
#include <tuple>

#include "params/branch_and_cut.hpp"
#include "solvers/branch_and_cut/cuts.hpp"

namespace maxdpll::branch_and_cut {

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
  std::vector<Wide> lifted;
  for (int position = 0; position < count_of(parts_); ++position) {
    const Part& part = parts_[position];
    const Wide outweighed =
        std::lower_bound(heaviest.begin(), heaviest.end(), capped * part.coefficient) -
        heaviest.begin();
    lifted.push_back(position >= capped && position < members ? 1 : outweighed);
  }
  add_lifted(relaxation, lifted, members - 1, cuts);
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
  std::vector<Wide> lifted;
  for (const KnapsackHull::Item& item : items) lifted.push_back(item.coefficient);
  add_lifted(relaxation, lifted, *most, cuts);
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

void CutFinder::add_lifted(const Relaxation& relaxation, const std::vector<Wide>& coefficients,
                           Wide most, std::vector<Constraint>& cuts) {
  Wide bound = most;
  KnapsackCut knapsack;
  for (int position = 0; position < count_of(parts_); ++position) {
    const Part& part = parts_[position];
    const Wide coefficient = coefficients[position];
    if (coefficient == 0) continue;
    const bool is_plain = part.kind == Part::kColumn;
    sums_[part.index] = is_plain ? coefficient : -coefficient;
    if (!is_plain) bound -= coefficient;
    insert(summed_.data(), part.index);
    if (origins_)
      knapsack.add(literal_of(relaxation.variable(part.index), is_plain), part.coefficient,
                   coefficient);
  }
  Row cut = take_sums(relaxation, bound);
  if (!origins_) {
    add_cut(std::move(cut), cuts);
  } else if (knapsack.length(most) <= params::proof::kLongestKnapsackCut && add_cut(cut, cuts)) {
    const auto& [row, factor, is_from_most] = multiples_[0];
    cuts.back().origin =
        origins_->lifting(std::move(knapsack), std::move(cut), most,
                          {relaxation.origin(row), is_from_most, std::abs(factor)}, kCutBits);
  }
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

}  // namespace maxdpll::branch_and_cut
