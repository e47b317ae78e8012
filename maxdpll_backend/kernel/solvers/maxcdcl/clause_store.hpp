// The hard clauses, laid out for unit propagation.
#pragma once

#include "solvers/maxcdcl/objective.hpp"

namespace maxdpll::maxcdcl {

// A clause's place in the arena, where its size, glue and last use come before its literals.
using ClauseRef = std::int32_t;

// By how much cache misses multiply the work on a large formula.
inline Ticks slowdown(int variables) { return 1 + std::min(variables / 50'000, 6); }

struct Watch {
  Lit blocker;  // another literal of the clause: while it is true, the clause need not be read
  ClauseRef clause;
};

// The formula's own binary and ternary clauses are listed in full under each of their literals,
// which is faster than moving watches. All others are watched by their first two literals.
class ClauseStore {
 public:
  template <class W>
  ClauseStore(const Formula<W>& formula, int variables, Meter& meter)
      : starts_(4 * static_cast<std::size_t>(variables) + 2),
        watches_(2 * static_cast<std::size_t>(variables)) {
    meter.spend(50 * Ticks{variables});
    for_each_relaxed_clause(formula, meter, [&](Span<Lit> clause) {
      if (clause.size() == 1) {
        units.push_back(clause[0]);
      } else if (clause.size() > 3) {
        add(clause, 0, 0);
      } else {
        for (Lit literal : clause) starts_[list_of(literal, clause) + 2] += clause.size() - 1;
      }
    });
    for (std::size_t i = 2; i < starts_.size(); ++i) starts_[i] += starts_[i - 1];
    meter.spend(5 * starts_.size());
    partners_.resize(starts_.back());
    for_each_relaxed_clause(formula, meter, [&](Span<Lit> clause) {
      meter.spend(20 * slowdown(variables) * clause.size());
      if (clause.size() == 1 || clause.size() > 3) return;
      for (Lit literal : clause)
        for (Lit other : clause)
          if (other != literal) partners_[starts_[list_of(literal, clause) + 1]++] = other;
    });
    first_learned_ = end();
    learned_clauses_ = 0;
  }

  Span<Lit> binary_partners(Lit literal) const { return list(2 * std::size_t(literal)); }
  // Two in a row for each clause.
  Span<Lit> ternary_partners(Lit literal) const { return list(2 * std::size_t(literal) + 1); }
  std::vector<Watch>& watches(Lit literal) { return watches_[literal]; }

  int size(ClauseRef clause) const { return arena_[clause]; }
  int& glue(ClauseRef clause) { return arena_[clause + 1]; }
  int& last_use(ClauseRef clause) { return arena_[clause + 2]; }
  Lit* literals(ClauseRef clause) { return &arena_[clause + kHeader]; }
  Span<Lit> operator[](ClauseRef clause) const {
    const Lit* first = &arena_[clause + kHeader];
    return {first, first + size(clause)};
  }

  int learned_clauses() const { return learned_clauses_; }
  ClauseRef first_learned() const { return first_learned_; }
  ClauseRef next(ClauseRef clause) const { return clause + kHeader + size(clause); }
  ClauseRef end() const { return count_of(arena_); }

  ClauseRef add(Span<Lit> clause, int clause_glue, int now) {
    if (arena_.size() + kHeader + clause.size() > ClauseList::kMaxItems)
      throw std::length_error("clause learning holds fewer than 2^31 literals");
    const ClauseRef added = end();
    arena_.insert(arena_.end(), {count_of(clause), clause_glue, now});
    arena_.insert(arena_.end(), clause.begin(), clause.end());
    watch(added);
    ++learned_clauses_;
    return added;
  }

  // Drops the learned clauses that `keep` refuses. No reason may point to any learned clause.
  template <class Keep>
  void filter_learned(Keep keep, Meter& meter) {
    for (std::vector<Watch>& list : watches_) {
      const auto is_learned = [&](Watch entry) { return entry.clause >= first_learned_; };
      meter.spend(3 + 2 * list.size());
      list.erase(std::remove_if(list.begin(), list.end(), is_learned), list.end());
      if (list.capacity() > 64 + 4 * list.size()) list.shrink_to_fit();
    }
    ClauseRef kept_end = first_learned_;
    for (ClauseRef clause = first_learned_, after = 0; clause < end(); clause = after) {
      after = next(clause);
      meter.spend(20 + size(clause));
      if (!keep(clause)) {
        --learned_clauses_;
        continue;
      }
      if (kept_end < clause)
        std::copy(arena_.begin() + clause, arena_.begin() + after, arena_.begin() + kept_end);
      watch(kept_end);
      kept_end += after - clause;
    }
    arena_.resize(kept_end);
  }

  std::vector<Lit> units;

 private:
  static constexpr int kHeader = 3;

  static std::size_t list_of(Lit literal, Span<Lit> clause) {
    return 2 * std::size_t(literal) + clause.size() - 2;
  }
  Span<Lit> list(std::size_t index) const {
    return {partners_.data() + starts_[index], partners_.data() + starts_[index + 1]};
  }
  void watch(ClauseRef clause) {
    const Lit* first = literals(clause);
    watches_[first[0]].push_back({first[1], clause});
    watches_[first[1]].push_back({first[0], clause});
  }

  std::vector<std::size_t> starts_;
  std::vector<Lit> partners_;
  std::vector<std::int32_t> arena_;
  std::vector<std::vector<Watch>> watches_;
  ClauseRef first_learned_ = 0;
  int learned_clauses_ = 0;
};

}  // namespace maxdpll::maxcdcl
