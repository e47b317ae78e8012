// The partial assignment, why each literal is in it, and unit propagation.
#pragma once

#include "formula/row_slacks.hpp"
#include "solvers/maxcdcl/reason.hpp"

namespace maxdpll::maxcdcl {

class Trail {
 public:
  Trail(ClauseStore& store, RowSlacks slacks, int variables)
      : store_(store),
        slacks_(std::move(slacks)),
        values_(2 * static_cast<std::size_t>(variables)),
        origins_(variables),
        literals_(variables),
        slowdown_(slowdown(variables)) {}

  bool is_true(Lit literal) const { return values_[literal] > 0; }
  bool is_false(Lit literal) const { return values_[literal] < 0; }
  bool is_free(Lit literal) const { return values_[literal] == 0; }
  int size() const { return size_; }
  Lit operator[](int position) const { return literals_[position]; }
  int level() const { return level_; }
  int level_of(Lit literal) const { return origins_[var_of(literal)].level; }
  int end_of(int kept_level) const {
    return kept_level < level() ? levels_[kept_level].first : size_;
  }
  const Reason& reason_of(Lit literal) const { return origins_[var_of(literal)].reason; }

  // The false literals behind a reason that is no choice. The forced literal may be among them.
  Span<Lit> literals_of(const Reason& reason) const {
    if (reason.holds_literals()) return reason.literals();
    return reason.is(Reason::kClause) ? store_[reason.index()] : shared_[reason.index()];
  }
  // Stores one reason for many literals, until the current level is undone.
  Reason share(Span<Lit> literals) {
    shared_.add(literals);
    return Reason::of(Reason::kShared, shared_.size() - 1);
  }
  std::size_t shared_literals() const { return shared_.literals().size(); }

  void assign(Lit literal, Reason reason) {
    values_[literal] = 1;
    values_[negated(literal)] = -1;
    origins_[var_of(literal)] = {reason, level_};
    literals_[size_++] = literal;
  }
  void open_level() {
    levels_.push_back({size_, shared_.size()});
    ++level_;
  }
  // Undoes the last literals of the current level.
  void shrink(int new_size) {
    for (int position = new_size; position < size_; ++position)
      values_[literals_[position]] = values_[negated(literals_[position])] = 0;
    if (!slacks_.empty())
      for (int position = new_size; position < size_; ++position)
        slacks_.uncount(literals_[position]);
    size_ = new_size;
    propagated_ = std::min(propagated_, size_);
  }
  void backtrack(int kept_level) {
    if (kept_level >= level()) return;
    shrink(levels_[kept_level].first);
    shared_.truncate(levels_[kept_level].shared);
    levels_.resize(level_ = kept_level);
  }

  // Frees a literal of level 0 from which nothing has followed.
  void retract(Lit literal) {
    const auto end = literals_.begin() + size_, found = std::find(literals_.begin(), end, literal);
    std::rotate(found, found + 1, end);
    shrink(size_ - 1);
  }

  bool is_propagated() const { return propagated_ == size_; }
  // Draws the consequences of one more literal. False at a conflict.
  bool propagate_next() {
    const Lit falsified = negated(literals_[propagated_++]);
    return propagate_binaries(falsified) && propagate_ternaries(falsified) &&
           propagate_watched(falsified) && (slacks_.empty() || propagate_rows(negated(falsified)));
  }
  // Misses consequences, so the literal must be undone before the search goes on.
  bool propagate_next_binaries() { return propagate_binaries(negated(literals_[propagated_++])); }
  Span<Lit> conflict() const {
    if (conflict_clause_ >= 0) return store_[conflict_clause_];
    if (conflict_clause_ == kRowConflict) return too_heavy_;
    return {short_conflict_, short_conflict_ + 3};
  }
  // The propagation work since the last call.
  Ticks take_ticks() { return slowdown_ * std::exchange(ticks_, 0); }

 private:
  static constexpr ClauseRef kShortConflict = -1, kRowConflict = -2;

  struct Origin {
    Reason reason;
    int level;
  };
  struct Level {
    int first, shared;
  };

  bool fail(Lit a, Lit b, Lit c) {
    conflict_clause_ = kShortConflict;
    short_conflict_[0] = a;
    short_conflict_[1] = b;
    short_conflict_[2] = c;
    return false;
  }

  bool propagate_binaries(Lit falsified) {
    const std::int8_t* const values = values_.data();
    const Span<Lit> singles = store_.binary_partners(falsified);
    ticks_ += 15 + 2 * singles.size();
    for (Lit other : singles) {
      if (values[other] > 0) continue;
      if (values[other] < 0) return fail(falsified, other, other);
      assign(other, Reason::by_literals(falsified, falsified));
    }
    return true;
  }

  bool propagate_ternaries(Lit falsified) {
    const std::int8_t* const values = values_.data();
    const Span<Lit> pairs = store_.ternary_partners(falsified);
    ticks_ += 25 + 2 * pairs.size();
    for (const Lit* pair = pairs.begin(); pair != pairs.end(); pair += 2) {
      const int sum = values[pair[0]] + values[pair[1]];
      if (sum >= 0) continue;
      if (sum == -2) return fail(falsified, pair[0], pair[1]);
      const int free = values[pair[0]] != 0;
      assign(pair[free], Reason::by_literals(falsified, pair[1 - free]));
    }
    return true;
  }

  bool propagate_watched(Lit falsified) {
    const std::int8_t* const values = values_.data();
    std::vector<Watch>& watches = store_.watches(falsified);
    Watch* kept = watches.data();
    const Watch *next = kept, *const end = kept + watches.size();
    bool is_consistent = true;
    Ticks ticks = 2 * watches.size();
    while (next != end) {
      const Watch watch = *kept++ = *next++;
      if (values[watch.blocker] > 0) continue;
      ticks += 20;
      Lit* const clause = store_.literals(watch.clause);
      const Lit other = clause[0] ^ clause[1] ^ falsified;
      kept[-1].blocker = other;
      if (values[other] > 0) continue;
      Lit *candidate = clause + 2, *const last = clause + store_.size(watch.clause);
      while (candidate != last && values[*candidate] < 0) ++candidate;
      ticks += candidate - clause;
      if (candidate != last) {
        if (values[*candidate] > 0) {
          kept[-1].blocker = *candidate;
          continue;
        }
        clause[0] = other;
        clause[1] = std::exchange(*candidate, falsified);
        store_.watches(clause[1]).push_back({other, watch.clause});
        --kept;
      } else if (values[other] == 0) {
        assign(other, Reason::of(Reason::kClause, watch.clause));
      } else {
        conflict_clause_ = watch.clause;
        is_consistent = false;
        while (next != end) *kept++ = *next++;
      }
    }
    watches.resize(kept - watches.data());
    ticks_ += ticks;
    return is_consistent;
  }

  bool propagate_rows(Lit literal) {
    ticks_ += slacks_.ticks_for(literal);
    return slacks_.count(literal, [&](int row) { return propagate_row(row); });
  }

  // One reason serves all that the row forces: enough true literals to keep the lightest out.
  bool propagate_row(int index) {
    const Row& row = slacks_.row(index);
    const Wide slack = slacks_.slack(index);
    if (slack < 0) {
      list_heavier(row, row.bound);
      conflict_clause_ = kRowConflict;
      return false;
    }
    const Term* lightest = nullptr;
    for (const Term& term : row.terms) {
      if (term.coefficient <= slack) break;
      if (is_free(term.literal)) lightest = &term;
      ticks_ += 3;
    }
    if (!lightest) return true;
    list_heavier(row, row.bound - lightest->coefficient);
    const Reason reason = too_heavy_.size() <= 2
                              ? Reason::by_literals(too_heavy_[0], too_heavy_.back())
                              : share(too_heavy_);
    for (const Term* term = row.terms.data(); term <= lightest; ++term)
      if (is_free(term->literal)) assign(negated(term->literal), reason);
    return true;
  }

  // The negations of few true literals that weigh more than `room`.
  void list_heavier(const Row& row, Wide room) {
    too_heavy_.clear();
    for (auto term = row.terms.begin(); room >= 0; ++term) {
      ticks_ += 4;
      if (!is_true(term->literal)) continue;
      too_heavy_.push_back(negated(term->literal));
      room -= term->coefficient;
    }
  }

  ClauseStore& store_;
  RowSlacks slacks_;
  std::vector<std::int8_t> values_;  // of each literal: 1, -1, or 0 while it is free
  std::vector<Origin> origins_;
  std::vector<Lit> literals_;
  const Ticks slowdown_;
  std::vector<Level> levels_;
  ClauseList shared_;
  int size_ = 0, propagated_ = 0, level_ = 0;
  ClauseRef conflict_clause_ = kShortConflict;
  std::vector<Lit> too_heavy_;
  Lit short_conflict_[3] = {};
  Ticks ticks_ = 0;
};

}  // namespace maxdpll::maxcdcl
