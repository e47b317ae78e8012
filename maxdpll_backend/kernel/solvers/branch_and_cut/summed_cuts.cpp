// Cuts from sums of rows.
#include "params/branch_and_cut.hpp"
#include "solvers/branch_and_cut/cuts.hpp"
#include "solvers/branch_and_cut/odd_sums.hpp"

namespace maxdpll::branch_and_cut {
namespace {

// Multipliers stay below 2^60, so sums of rows stay far below 2^124, as they do in PriceBound.
constexpr double kTableauUnit = 0x1p46, kLargestMultiplier = 0x1p60;

}  // namespace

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

}  // namespace maxdpll::branch_and_cut
