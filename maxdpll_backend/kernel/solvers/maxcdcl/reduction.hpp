// Keeps the learned clauses few: each one takes memory and slows propagation.
#pragma once

#include "solvers/maxcdcl/clause_store.hpp"

namespace maxdpll::maxcdcl {

constexpr int kMostLearnedLiterals = 1 << 23;

inline bool is_overfull(const ClauseStore& store, int most_clauses) {
  return store.learned_clauses() > most_clauses ||
         store.end() - store.first_learned() > kMostLearnedLiterals;
}

// Leaves the store half full. Clauses of low glue that took part in a recent conflict stay.
inline void reduce_learned(ClauseStore& store, int most_clauses, std::uint32_t now, Meter& meter) {
  std::vector<std::pair<double, ClauseRef>> ranked;
  for (ClauseRef clause = store.first_learned(); clause < store.end();
       clause = store.next(clause)) {
    const double idle = now - static_cast<std::uint32_t>(store.last_use(clause));
    const double glue = store.glue(clause) + 0.1 * store.size(clause);
    ranked.emplace_back(glue * glue * glue * (idle + 300), clause);
  }
  std::sort(ranked.begin(), ranked.end());
  meter.spend(100 * ranked.size());
  constexpr int kDoomed = -1;  // as a glue
  int clauses_left = most_clauses / 2, literals_left = kMostLearnedLiterals / 2;
  for (const auto& [rank, clause] : ranked) {
    literals_left -= store.size(clause);
    if (--clauses_left < 0 || literals_left < 0) store.glue(clause) = kDoomed;
  }
  store.filter_learned([&](ClauseRef clause) { return store.glue(clause) != kDoomed; }, meter);
}

}  // namespace maxdpll::maxcdcl
