#include "formula/propagation.hpp"

#include <numeric>

namespace maxdpll {

template <class W>
Propagation::Propagation(const Formula<W>& formula, Meter& meter)
    : meter_(meter),
      groups_(formula.groups),
      groups_with_(formula.groups, formula.variables, meter),
      slacks_(formula.rows, formula.variables, meter),
      implied_starts_(2 * static_cast<std::size_t>(formula.variables) + 2),
      watches_(implied_starts_.size()),
      values_(implied_starts_.size()) {
  std::vector<Lit> units;
  for (int index = 0; index < formula.clauses.size(); ++index) {
    const Span<Lit> clause = formula.clauses[index];
    meter.spend(8 + 2 * clause.size());
    if (!formula.is_hard(index)) continue;
    if (clause.size() == 1) {
      units.push_back(clause[0]);
    } else if (clause.size() == 2) {
      for (Lit literal : clause) ++implied_starts_[negated(literal) + 2];
    } else {
      if (arena_.size() + clause.size() >= ClauseList::kMaxItems)
        throw std::length_error("propagation holds fewer than 2^31 literals");
      watches_[clause[0]].push_back({clause[1], count_of(arena_)});
      watches_[clause[1]].push_back({clause[0], count_of(arena_)});
      arena_.push_back(count_of(clause));
      arena_.insert(arena_.end(), clause.begin(), clause.end());
      meter.spend(100);
    }
  }
  std::partial_sum(implied_starts_.begin(), implied_starts_.end(), implied_starts_.begin());
  implied_.resize(implied_starts_.back());
  for (int index = 0; index < formula.clauses.size(); ++index) {
    const Span<Lit> clause = formula.clauses[index];
    meter.spend(10);
    if (clause.size() != 2 || !formula.is_hard(index)) continue;
    implied_[implied_starts_[negated(clause[0]) + 1]++] = clause[1];
    implied_[implied_starts_[negated(clause[1]) + 1]++] = clause[0];
  }
  is_refuted_ = formula.constant >= kHard<W> || !assign(units);
}

void Propagation::shrink(int kept) {
  Ticks ticks = 3 * (size() - kept);
  for (; size() > kept; trail_.pop_back()) {
    const Lit literal = trail_.back();
    values_[literal] = values_[negated(literal)] = 0;
    if (slacks_.empty()) continue;
    slacks_.uncount(literal);
    ticks += slacks_.ticks_for(literal) / 4;
  }
  propagated_ = std::min(propagated_, kept);
  meter_.spend(ticks);
}

bool Propagation::propagate() {
  bool is_consistent = true;
  while (is_consistent && propagated_ < size()) {
    const Lit literal = trail_[propagated_++];
    is_consistent = propagate_exclusions(literal) && propagate_clauses(negated(literal));
    if (is_consistent && !slacks_.empty()) {
      is_consistent = slacks_.count(literal, [&](int index) { return propagate_row(index); });
      ticks_ += slacks_.ticks_for(literal) / 2;
    }
    meter_.spend(15 + std::exchange(ticks_, 0));
  }
  return is_consistent;
}

bool Propagation::propagate_exclusions(Lit literal) {
  ticks_ += 2 * (implied_starts_[literal + 1] - implied_starts_[literal]);
  for (std::size_t i = implied_starts_[literal]; i < implied_starts_[literal + 1]; ++i)
    if (!push(implied_[i])) return false;
  for (int group : groups_with_[literal]) {
    ticks_ += 2 * groups_[group].size();
    for (Lit other : groups_[group])
      if (other != literal && !push(negated(other))) return false;
  }
  return true;
}

bool Propagation::propagate_clauses(Lit falsified) {
  std::vector<Watch>& watches = watches_[falsified];
  for (std::size_t next = 0; next < watches.size();) {
    Watch& watch = watches[next++];
    ticks_ += 3;
    if (is_true(watch.blocker)) continue;
    Lit* const clause = &arena_[watch.clause + 1];
    const Lit other = watch.blocker = clause[0] ^ clause[1] ^ falsified;
    if (is_true(other)) continue;
    Lit *candidate = clause + 2, *const last = clause + clause[-1];
    while (candidate != last && is_false(*candidate)) ++candidate;
    ticks_ += 20 + (candidate - clause);
    if (candidate == last) {
      if (!push(other)) return false;
      continue;
    }
    clause[0] = other;
    clause[1] = std::exchange(*candidate, falsified);
    watches_[clause[1]].push_back(watch);
    watches[--next] = watches.back();
    watches.pop_back();
  }
  return true;
}

bool Propagation::propagate_row(int index) {
  const Wide slack = slacks_.slack(index);
  if (slack < 0) return false;
  for (const Term& term : slacks_.row(index).terms) {
    if (term.coefficient <= slack) break;
    if (is_free(var_of(term.literal))) push(negated(term.literal));
    ticks_ += 3;
  }
  return true;
}

template Propagation::Propagation(const Formula<Narrow>&, Meter&);
template Propagation::Propagation(const Formula<Wide>&, Meter&);

}  // namespace maxdpll
