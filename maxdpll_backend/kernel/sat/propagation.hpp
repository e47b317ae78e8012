// Unit propagation of one literal, by two watches (Moskewicz and others). It stands in a header so
// that a look-ahead, which stops after each literal, pays for no call.
#pragma once

#include "sat/engine.hpp"

namespace maxdpll::sat {

[[gnu::always_inline]] inline bool Engine::propagate_binaries(Lit falsified, Ticks& ticks) {
  const std::int8_t* const values = trail_.values();
  const Span<Lit> partners = short_clauses_.binary_partners(falsified);
  ticks += 2 * partners.size();
  for (Lit other : partners) {
    if (values[other] > 0) continue;
    if (values[other] < 0) return fail({falsified, other});
    assign(other, Reason::by_literal(falsified));
  }
  return true;
}

[[gnu::always_inline]] inline bool Engine::propagate_ternaries(Lit falsified, Ticks& ticks) {
  const std::int8_t* const values = trail_.values();
  const Span<Lit> pairs = short_clauses_.ternary_partners(falsified);
  ticks += pairs.size();
  for (const Lit* pair = pairs.begin(); pair != pairs.end(); pair += 2) {
    const int sum = values[pair[0]] + values[pair[1]];
    if (sum >= 0) continue;
    if (sum == -2) return fail({falsified, pair[0], pair[1]});
    const int free = values[pair[0]] != 0;
    assign(pair[free], Reason::by_literals(falsified, pair[1 - free]));
  }
  return true;
}

[[gnu::always_inline]] inline bool Engine::propagate_watches(Lit falsified, Ticks& ticks) {
  const std::int8_t* const values = trail_.values();
  std::vector<Watch>& watches = watches_[falsified];
  Watch* kept = watches.data();
  const Watch *next = kept, *const end = kept + watches.size();
  bool is_consistent = true;
  ticks += 30 + 4 * watches.size();
  while (next != end) {
    const Watch watch = *kept++ = *next++;
    if (values[watch.blocker] > 0) continue;
    if (watch.clause < 0) {
      if (values[watch.blocker] == 0) {
        assign(watch.blocker, Reason::by_literal(falsified));
        continue;
      }
      is_consistent = fail({falsified, watch.blocker});
      break;
    }
    ticks += 28;
    const Clause clause = arena_[watch.clause];
    Lit* const literals = clause.begin();
    const Lit other = literals[0] ^ literals[1] ^ falsified;
    kept[-1].blocker = other;
    if (values[other] > 0) continue;
    Lit *const middle = literals + clause.resume_at(), *found = middle;
    while (found != clause.end() && values[*found] < 0) ++found;
    ticks += found - middle;
    if (found == clause.end()) {
      for (found = literals + 2; found != middle && values[*found] < 0;) ++found;
      ticks += found - literals;
      if (found == middle) found = nullptr;
    }
    if (found) {
      clause.resume_at() = static_cast<std::int32_t>(found - literals);
      if (values[*found] > 0) {
        kept[-1].blocker = *found;
        continue;
      }
      literals[0] = other;
      literals[1] = std::exchange(*found, falsified);
      watches_[literals[1]].push_back({other, watch.clause});
      --kept;
    } else if (values[other] == 0) {
      assign(other, Reason::by_clause(watch.clause));
    } else {
      conflict_clause_ = watch.clause;
      is_consistent = false;
      break;
    }
  }
  if (kept != next)
    watches.erase(watches.begin() + (kept - watches.data()),
                  watches.begin() + (next - watches.data()));
  return is_consistent;
}

[[gnu::always_inline]] inline bool Engine::propagate_next() {
  const Lit literal = trail_[propagated_++], falsified = negated(literal);
  Ticks ticks = 0;
  const bool is_consistent =
      (!short_clauses_.is_laid_out() ||
       (propagate_binaries(falsified, ticks) && propagate_ternaries(falsified, ticks))) &&
      propagate_watches(falsified, ticks) && (slacks_.empty() || propagate_rows(literal));
  spend(slowdown_ * ticks);
  return is_consistent;
}

inline bool Engine::propagate_next_binaries() {
  const Lit falsified = negated(trail_[propagated_++]);
  Ticks ticks = 15;
  const bool is_consistent = !short_clauses_.is_laid_out() || propagate_binaries(falsified, ticks);
  spend(slowdown_ * ticks);
  return is_consistent;
}

}  // namespace maxdpll::sat
