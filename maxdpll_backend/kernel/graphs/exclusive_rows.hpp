// Choosing items with at most one from each row. `gains` is indexed by item, and no row names an
// item twice. An item of negative gain is never chosen.
#pragma once

#include <algorithm>
#include <numeric>

#include "graphs/items.hpp"

namespace maxdpll::graphs {

struct PackingFormula {
  ClauseList pairs, groups, units;
};

// Over the items that gain something.
inline PackingFormula packing_formula(const Gains& gains, const ClauseList& rows) {
  PackingFormula formula;
  Items rivals;
  for (int index = 0; index < rows.size(); ++index) {
    rivals.clear();
    for (Item item : rows[index])
      if (gains[item] > 0) rivals.push_back(item);
    if (rivals.size() > 2) formula.groups.add(rivals);
    if (rivals.size() != 2) continue;
    for (Item item : rivals) formula.pairs.push_literal(-item);
    formula.pairs.end_clause();
  }
  for (Item item = 1; item < count_of(gains); ++item)
    if (gains[item] > 0) formula.units.add({&item, &item + 1});
  return formula;
}

// Each row takes up to one price from each of its items' gains, and earns that price only once.
// On a graph this is Bar-Yehuda and Even's bound for vertex cover (1981).
inline Narrow packing_bound(Gains left, const ClauseList& rows) {
  for (Narrow& gain : left) gain = std::max<Narrow>(gain, 0);
  Narrow earned = 0;
  for (int index = 0; index < rows.size(); ++index) {
    Narrow highest = 0, price = 0;
    for (Item item : rows[index]) {
      price = std::max(price, std::min(highest, left[item]));
      highest = std::max(highest, left[item]);
    }
    earned += price;
    for (Item item : rows[index]) left[item] -= std::min(price, left[item]);
  }
  return std::accumulate(left.begin(), left.end(), earned);
}

// Two answers: `start` with what still fits, and a fresh one. Each takes the items with the most
// gain for each row used first, and lists them in that order.
inline std::pair<Items, Items> greedy_packings(const Gains& gains, const ClauseList& rows,
                                               const Items& start) {
  const Buckets<int> rows_of(gains.size(), [&](auto add) {
    for (int index = 0; index < rows.size(); ++index)
      for (Item item : rows[index]) add(item, index);
  });
  std::vector<std::pair<double, Item>> ranking;
  for (Item item = 1; item < count_of(gains); ++item)
    if (gains[item] >= 0)
      ranking.emplace_back(-static_cast<double>(gains[item]) / (1 + rows_of[item].size()), item);
  std::sort(ranking.begin(), ranking.end());

  const auto extended = [&](const Items& first) {
    std::vector<bool> is_used(rows.size()), is_chosen(gains.size());
    Items chosen;
    const auto try_to_add = [&](Item item) {
      const Span<int> own = rows_of[item];
      if (is_chosen[item] || std::any_of(own.begin(), own.end(), [&](int r) { return is_used[r]; }))
        return;
      for (int row : own) is_used[row] = true;
      is_chosen[item] = true;
      chosen.push_back(item);
    };
    for (Item item : first) try_to_add(item);
    for (const auto& ranked : ranking) try_to_add(ranked.second);
    return chosen;
  };
  Items own = extended(start);
  return {own, start.empty() ? own : extended({})};
}

}  // namespace maxdpll::graphs
