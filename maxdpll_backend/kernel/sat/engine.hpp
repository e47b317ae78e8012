// Clause learning without a search: clauses and rows, their propagation, and the analysis of
// conflicts. A search makes the decisions, and may bring conflicts and reasons of its own.
#pragma once

#include <functional>

#include "formula/row_slacks.hpp"
#include "sat/short_clauses.hpp"
#include "sat/trail.hpp"

namespace maxdpll::sat {

struct Counters {
  Ticks ticks = 0;
  std::int64_t conflicts = 0, decisions = 0, propagations = 0, restarts = 0, clauses = 0;
};

// What a conflict teaches.
struct Lesson {
  std::vector<Lit> clause;    // the literal to assert, and then the latest of the others
  std::vector<Var> involved;  // all that the analysis met
  int glue = 0;
  int level = 0;  // at which the clause forces its first literal
};

class Engine {
 public:
  int variables() const { return trail_.variables(); }
  const Trail& trail() const { return trail_; }
  const Counters& counters() const { return counters_; }
  void spend(Ticks ticks) { counters_.ticks += ticks; }
  // The work since the last call, for a search that has a meter.
  Ticks take_ticks() { return counters_.ticks - std::exchange(taken_ticks_, counters_.ticks); }
  // By how much cache misses multiply the work on a large formula.
  Ticks slowdown() const { return slowdown_; }

  // Hears of every clause that is learned or shortened, units too.
  std::function<void(Span<Lit>)> on_learned;
  // Hears of each learned clause that leaves the arena, and of all the fixed literals.
  std::function<void(Span<Lit> clause, Span<Lit> fixed)> on_forgotten;

  // --- Constraints. They are added at level 0, and what they force is left to be propagated.

  // Every literal that it is given must be below the count.
  void grow(int count);
  // Literals may repeat.
  void add_clause(Span<Lit> literals);
  // Its terms may come in any order, and its bound may be negative.
  void add_row(Row row);
  // At most once, and before anything is propagated.
  void add_short_clauses(ShortClauses clauses) { short_clauses_ = std::move(clauses); }
  const ShortClauses& short_clauses() const { return short_clauses_; }
  // Frees a fixed literal and drops the clauses that hold it. Only learned clauses may, nothing may
  // hold its negation, and the trail is propagated.
  void retract(Lit literal);
  bool is_refuted() const { return is_refuted_; }

  // --- Assigning and undoing.

  void open_level() { trail_.open_level(); }
  void assign(Lit literal, Reason reason) { trail_.assign(literal, reason); }
  // A reason from outside: these false literals force the ones that are assigned next.
  Reason share(Span<Lit> literals) { return trail_.share(literals); }
  // The false literals behind a reason that is no choice. The forced literal may be among them.
  Span<Lit> literals_of(const Reason& reason) const {
    if (reason.holds_literals()) return reason.literals();
    return reason.is_clause() ? arena_.literals(reason.clause())
                              : trail_.shared(reason.shared_index());
  }
  // Both call freed(literal) for each literal that they undo. The first stays in the present level.
  template <class Freed>
  void shrink(int kept, Freed freed) {
    if (!slacks_.empty())
      for (int position = kept; position < propagated_; ++position)
        slacks_.uncount(trail_[position]);
    trail_.shrink(kept, freed);
    propagated_ = std::min(propagated_, kept);
  }
  template <class Freed>
  void backtrack(int kept_level, Freed freed) {
    if (kept_level >= trail_.level()) return;
    shrink(trail_.end_of(kept_level), freed);
    trail_.close_levels_above(kept_level);
  }
  void shrink(int kept) {
    shrink(kept, [](Lit) {});
  }
  void backtrack(int kept_level) {
    backtrack(kept_level, [](Lit) {});
  }

  // --- Propagation. Each is false at a conflict. Those for one literal are in propagation.hpp.

  bool propagate();
  bool is_propagated() const { return propagated_ == trail_.size(); }
  inline bool propagate_next();
  // Reads only the binary short clauses, so the literal must be undone before the search goes on.
  inline bool propagate_next_binaries();
  // Its false literals, until the next change.
  Span<Lit> conflict() const {
    return conflict_clause_ == kNoClause ? Span<Lit>(conflict_) : arena_.literals(conflict_clause_);
  }

  // --- Learning.

  // Takes any false literals that cannot all be false, of any levels. False if all are fixed.
  bool analyse(Span<Lit> conflict);
  const Lesson& lesson() const { return lesson_; }
  // Adds the lesson's clause and asserts it. The search has gone back to its level.
  void learn();
  // Adds the decisions and assumptions from which the values of these literals follow.
  void list_choices_behind(Span<Lit> literals, std::vector<Lit>& choices);

  // --- The learned clauses, for techniques that tend them at level 0.

  ClauseArena& arena() { return arena_; }
  // Those in the arena, which has no binary clause.
  int learned_clauses() const { return learned_clauses_; }
  int learned_literals() const { return learned_literals_; }
  // Watches the first two literals, and returns the reason that it would be for the first.
  Reason attach_learned(Span<Lit> literals, int glue);
  // It stays watched until the garbage is collected.
  void discard(ClauseRef clause);
  void collect_garbage();

  // --- The clauses that were given, which are all but the learned ones and the units.

  void for_each_given(const std::function<void(Span<Lit>)>& visit);
  bool has_rows() const { return !slacks_.empty(); }

 protected:
  // Without repeats and fixed literals, or null if it is always true. It works at any level.
  std::vector<Lit>* simplified(Span<Lit> literals);
  // Like `attach_learned`, for a clause that stays.
  Reason attach(Span<Lit> literals, bool is_learned = false);
  // Both at level 0.
  void drop_given();
  void drop_learned_over(const std::function<bool(Var)>& is_gone);
  void refute() { is_refuted_ = true; }

  Counters counters_;

 private:
  // These are below every clause of the arena.
  static constexpr ClauseRef kNoClause = -1, kGivenBinary = -1, kLearnedBinary = -2;

  struct Watch {
    Lit blocker;  // another literal of the clause: while it is true, the clause need not be read
    ClauseRef clause;  // or the kind of binary, if the blocker is all the rest
  };
  // Of a variable. All are unmarked between uses.
  enum Mark : std::uint8_t {
    kUnmarked,
    kImplied,     // by the clause that is being learned
    kNotImplied,  // as far as a search has found
    kTraced,      // by `list_choices_behind`
    kPositive,    // in the clause that is being added
    kNegative,
  };

  void watch(ClauseRef clause);

  // propagation.hpp
  inline bool propagate_binaries(Lit falsified, Ticks& ticks);
  inline bool propagate_ternaries(Lit falsified, Ticks& ticks);
  inline bool propagate_watches(Lit falsified, Ticks& ticks);
  bool fail(std::initializer_list<Lit> literals);

  // rows.cpp
  bool propagate_rows(Lit literal);
  bool propagate_row(int index);
  void list_heavier(const Row& row, Wide room, std::vector<Lit>& negations);

  // analysis.cpp
  void resolve_to_first_uip(Span<Lit> conflict, int level);
  void minimise();
  bool is_implied(Lit literal, int depth);
  Span<Lit> read(const Reason& reason);
  int glue_of(Span<Lit> literals);
  void note_use(ClauseRef clause);

  Trail trail_;
  int propagated_ = 0;
  Ticks slowdown_ = 1, taken_ticks_ = 0;
  bool is_refuted_ = false;

  ClauseArena arena_;
  std::vector<std::vector<Watch>> watches_;
  ShortClauses short_clauses_;
  RowSlacks slacks_;
  int learned_clauses_ = 0, learned_literals_ = 0;

  ClauseRef conflict_clause_ = kNoClause;
  std::vector<Lit> conflict_;  // if it is not in the arena
  std::vector<Lit> added_, row_reason_;

  Lesson lesson_;
  std::vector<Mark> marks_;
  std::vector<Var> visited_;                // those that have a mark, and are not involved
  std::vector<std::int64_t> level_stamps_;  // the last `glue_of` that met each level
  std::int64_t stamp_ = 0;
};

}  // namespace maxdpll::sat
