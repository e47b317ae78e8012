// The SAT solver under core-guided search.
#pragma once

#include <functional>
#include <optional>

#include "sat/clause_arena.hpp"
#include "sat/order.hpp"
#include "sat/reason.hpp"
#include "util/luby.hpp"

namespace maxdpll::sat {

class Solver {
 public:
  struct Counters {
    Ticks ticks = 0;
    std::int64_t conflicts = 0, decisions = 0, propagations = 0, restarts = 0, clauses = 0;
  };

  int variables() const { return count_of(origins_); }
  const Counters& counters() const { return counters_; }

  // Every literal that it is given must be below the count.
  void grow(int count);
  Lit fresh() {
    grow(variables() + 1);
    return literal_of(variables() - 1, true);
  }
  // Literals may repeat.
  void add_clause(Span<Lit> literals);
  void prefer(Lit literal) {
    if (is_false(literal) && origin(literal).level > 0) backtrack(0);
    make_true(phases_, literal);
  }

  // Hears of every clause that is learned or shortened, units too.
  std::function<void(Span<Lit>)> on_learned;

  // Begins a call.
  void assume(std::vector<Lit> assumptions);
  // Whether they have a model, or nothing if that is open after so much work. It can be resumed.
  std::optional<bool> search(Ticks ticks, std::int64_t conflicts);
  // After false: assumptions that cannot hold together.
  const std::vector<Lit>& core() const { return core_; }
  // After true, until the next change.
  bool is_true(Lit literal) const { return values_[literal] > 0; }

 private:
  static constexpr ClauseRef kBinary = -1;  // in a watch; it is below every clause of the arena
  static constexpr int kNothingOverdue = std::numeric_limits<int>::max();

  struct Watch {
    Lit blocker;  // another literal of the clause: while it is true, the clause need not be read
    ClauseRef clause;
  };
  struct Origin {
    Reason reason;
    int level, position;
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

  bool is_false(Lit literal) const { return values_[literal] < 0; }
  int level() const { return count_of(level_starts_); }
  const Origin& origin(Lit literal) const { return origins_[var_of(literal)]; }
  void assign(Lit literal, Reason reason) {
    values_[literal] = 1;
    values_[negated(literal)] = -1;
    origins_[var_of(literal)] = {reason, level(), assigned_};
    trail_[assigned_++] = literal;
  }
  void open_level() { level_starts_.push_back(assigned_); }
  // Calls visit(literal) for the false literals that forced a true one.
  template <class Visit>
  void for_each_cause(Lit literal, Visit visit);

  // trail.cpp
  bool propagate();
  void unassign_from(int position, bool saves_phases);
  void backtrack(int kept_level, bool saves_phases = true);
  void keep_assumptions(int count);
  void free_literal(Lit literal);
  Reason attach(Span<Lit> literals);
  void watch(ClauseRef clause);

  // analysis.cpp
  void learn();
  void analyse();
  bool is_implied(Lit literal, int depth);
  int glue_of(Span<Lit> literals);
  void note_use(ClauseRef clause);
  void list_choices_behind(Span<Lit> literals, std::vector<Lit>& choices);

  // solver.cpp
  bool take_assumption();
  void decide();
  bool pace();

  // upkeep.cpp
  void tidy();
  void drop_idle_clauses();
  void vivify(Ticks ticks);
  void vivify_clause(ClauseRef clause);
  void collect_garbage();

  ClauseArena arena_;
  std::vector<std::vector<Watch>> watches_;
  std::vector<std::int8_t> values_;  // of each literal: 1, -1, or 0 while it is free
  std::vector<Origin> origins_;
  std::vector<Lit> trail_;
  int assigned_ = 0, propagated_ = 0;
  std::vector<int> level_starts_;
  Span<Lit> conflict_{nullptr, nullptr};
  Lit binary_conflict_[2] = {};
  bool is_refuted_ = false;

  std::vector<Lit> assumptions_, core_;
  std::vector<int> assumed_at_;  // the trail's size before each that is taken
  // A learned clause that forces a literal at level 1 may have been due at this earlier position.
  int overdue_ = kNothingOverdue;

  std::vector<Mark> marks_;
  std::vector<Var> involved_;  // in the last conflict
  std::vector<Var> visited_;   // the other variables that have a mark
  std::vector<Lit> learned_, added_;
  std::vector<std::int64_t> level_stamps_;  // the last `glue_of` that met each level
  std::int64_t stamp_ = 0;

  Order order_;
  Model phases_;
  Luby restarts_;
  std::int64_t last_restart_ = 0;
  std::int64_t next_tidying_ = 1000;
  Ticks last_tidied_ = 0;
  Counters counters_;
};

template <class Visit>
void Solver::for_each_cause(Lit literal, Visit visit) {
  const Reason reason = origin(literal).reason;
  if (reason.is_binary()) visit(reason.other_literal());
  if (!reason.is_clause()) return;
  const Clause clause = arena_[reason.clause()];
  counters_.ticks += 15 + 4 * clause.size();
  for (Lit other : clause)
    if (other != literal) visit(other);
}

}  // namespace maxdpll::sat
