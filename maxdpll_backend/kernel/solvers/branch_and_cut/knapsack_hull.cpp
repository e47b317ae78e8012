#include "solvers/branch_and_cut/knapsack_hull.hpp"

#include "params/branch_and_cut.hpp"

namespace maxdpll::branch_and_cut {

std::optional<std::int64_t> KnapsackHull::separate(std::vector<Item>& items, std::int64_t capacity,
                                                   Ticks deadline) {
  deadline_ = std::min(deadline, meter_.spent() + kLongestHullSearch);
  std::vector<Item*> packed, left_out;
  fractional_.clear();
  std::int64_t room = capacity;
  for (Item& item : items) {
    if (item.size > capacity) return std::nullopt;
    const bool is_packed = item.value > 1 - kWhole;
    (is_packed ? packed : item.value > kWhole ? fractional_ : left_out).push_back(&item);
    room -= is_packed ? item.size : 0;
  }
  meter_.spend(10 * items.size());
  const auto is_cheaper = [](const Item* a, const Item* b) { return a->price < b->price; };
  std::stable_sort(packed.begin(), packed.end(), is_cheaper);
  // Each fractional item must fit by itself.
  for (int index = 0; index < count_of(fractional_); ++index) {
    while (fractional_[index]->size > room) {
      room += packed.front()->size;
      fractional_.push_back(packed.front());
      packed.erase(packed.begin());
    }
  }
  if (fractional_.empty() || count_of(fractional_) > kMostHullItems || !find_shares(room) ||
      !round_shares(room))
    return std::nullopt;

  // Sequential lifting (Padberg).
  std::int64_t bound = most_within(room);
  for (Item* item : packed) {
    room += item->size;
    item->coefficient = most_within(room) - bound;
    bound += item->coefficient;
    if (bound > kLargestHullBound) return std::nullopt;
    add_to_table(*item);
  }
  std::stable_sort(left_out.begin(), left_out.end(), is_cheaper);
  for (Item* item : left_out) {
    item->coefficient = bound - most_within(capacity - item->size);
    lightest_.resize(std::min<std::size_t>(lightest_.size(), bound + 1));
    add_to_table(*item);
  }
  return bound;
}

// By a small relaxation, which gets a row for each packing that has too much. False if the solution
// is a mean of packings.
bool KnapsackHull::find_shares(std::int64_t room) {
  const int count = count_of(fractional_);
  by_density_.resize(count);
  std::iota(by_density_.begin(), by_density_.end(), 0);
  std::vector<double> costs;
  for (const Item* item : fractional_) costs.push_back(-item->value);
  Relaxation relaxation(by_density_, std::move(costs), kWhole, workspace_);
  shares_.resize(count);
  while (relaxation.solve(-1 - kLeastHullViolation, deadline_, kSparePivots) == Outcome::kOptimal) {
    for (int item = 0; item < count; ++item) shares_[item] = relaxation.value(item);
    std::sort(by_density_.begin(), by_density_.end(), [&](int a, int b) {
      return std::pair(shares_[a] / fractional_[a]->size, a) >
             std::pair(shares_[b] / fractional_[b]->size, b);
    });
    best_gain_ = 1 + kLeastViolation;
    best_packing_ = 0;
    pack(0, room, 0, 0);
    if (best_packing_ == 0) return true;
    Constraint row{{}, -kInfinity, 1};
    for_each_member(&best_packing_, 1, [&](int item) { row.entries.push_back({item, 1}); });
    relaxation.rebuild({row}, std::numeric_limits<int>::max());
  }
  return false;
}

void KnapsackHull::pack(int next, std::int64_t room, double gain, Word packed) {
  meter_.spend(20);
  if (gain > best_gain_) best_gain_ = gain, best_packing_ = packed;
  for (; next < count_of(by_density_) && meter_.spent() < deadline_; ++next) {
    const int item = by_density_[next];
    const std::int64_t size = fractional_[item]->size;
    if (gain + shares_[item] / size * room < best_gain_) return;
    if (size <= room) pack(next + 1, room - size, gain + shares_[item], packed | bit_of(item));
  }
}

// To the least multiples that are nearly whole, and starts the table. False if those cut nothing.
bool KnapsackHull::round_shares(std::int64_t room) {
  int scale = 1;
  const auto is_whole = [&](double share) {
    return std::abs(scale * share - std::round(scale * share)) < kLeastFraction;
  };
  while (scale < kLargestHullScale && !std::all_of(shares_.begin(), shares_.end(), is_whole))
    ++scale;
  lightest_.assign(1, 0);
  double activity = 0;
  for (int index = 0; index < count_of(fractional_); ++index) {
    Item& item = *fractional_[index];
    item.coefficient = std::max<std::int64_t>(std::llround(scale * shares_[index]), 0);
    activity += item.coefficient * item.value;
    add_to_table(item);
  }
  return activity > most_within(room) + kLeastCutDepth;
}

void KnapsackHull::add_to_table(const Item& item) {
  if (item.coefficient == 0) return;
  const std::int64_t before = lightest_.size();
  lightest_.resize(before + item.coefficient, std::numeric_limits<std::int64_t>::max());
  for (std::int64_t total = lightest_.size() - 1; total > 0; --total)
    lightest_[total] =
        std::min(lightest_[total],
                 lightest_[std::max<std::int64_t>(total - item.coefficient, 0)] + item.size);
  meter_.spend(20 + 2 * lightest_.size());
}

std::int64_t KnapsackHull::most_within(std::int64_t room) const {
  return std::upper_bound(lightest_.begin(), lightest_.end(), room) - lightest_.begin() - 1;
}

}  // namespace maxdpll::branch_and_cut
