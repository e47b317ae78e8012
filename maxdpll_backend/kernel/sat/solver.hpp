// The SAT search over the engine, for many short calls under long lists of assumptions, and for
// single long ones.
#pragma once

#include <optional>

#include "params/sat.hpp"
#include "sat/engine.hpp"
#include "sat/modes.hpp"
#include "sat/order.hpp"
#include "sat/phases.hpp"
#include "sat/simplifier.hpp"
#include "util/random.hpp"

namespace maxdpll::sat {

class Solver : private Engine {
 public:
  using Counters = sat::Counters;

  int variables() const { return Engine::variables(); }
  const Counters& counters() const { return counters_; }

  // Every literal that it is given must be below the count.
  void grow(int count);
  Lit fresh() {
    grow(variables() + 1);
    return literal_of(variables() - 1, true);
  }
  // Literals may repeat.
  void add_clause(Span<Lit> literals);
  // A clause that it can do without, and drops if it has eliminated one of the variables.
  void add_lemma(Span<Lit> literals);
  // Its terms may come in any order, and its bound may be negative.
  void add_row(Row row);
  // Its variable is not eliminated from now on.
  void prefer(Lit literal) {
    if (trail().is_false(literal) && trail().level_of(literal) > 0) go_back_to(0);
    make_true(phases_.saved, literal);
    is_frozen_[var_of(literal)] = true;
  }

  // Values for the first variables, to which a long call keeps coming back.
  void guide_by(Model model) { guide_ = std::move(model); }
  // From now on only `prefer` changes a phase, so each model lies near the preferred one.
  void hold_phases();
  // These are the first decisions, in this order, for the next so many conflicts.
  void decide_first(std::vector<Lit> literals, std::int64_t conflicts);

  using Engine::on_forgotten;
  using Engine::on_learned;
  // Hears of every clause that simplification derives.
  std::function<void(Span<Lit>)> on_resolved;
  int eliminated() const { return eliminated_.size(); }

  // Later clauses are likely to name the variables from this one on, so they are not eliminated.
  void freeze_from(Var first);
  // The search does this by itself from time to time. Later calls of `search` do the work.
  void begin_simplifying();

  // Begins a call.
  void assume(std::vector<Lit> assumptions);
  // Whether they have a model, or nothing if that is open after so much work. It can be resumed.
  std::optional<bool> search(Ticks ticks, std::int64_t conflicts);
  // After false: assumptions that cannot hold together.
  const std::vector<Lit>& core() const { return core_; }
  // After true, until the next change.
  bool is_true(Lit literal) const {
    return eliminated_.has(var_of(literal)) ? holds(model_, literal) : trail().is_true(literal);
  }

 private:
  static constexpr int kNothingOverdue = std::numeric_limits<int>::max();

  // solver.cpp
  void learn_from_conflict();
  void decide();
  bool pace();
  void tidy();

  // stable.cpp
  void note_stable_conflict();
  void rephase();

  // inprocessing.cpp
  bool is_simplifying_due() const;
  bool simplify(Ticks deadline);
  void end_simplifying();
  bool names_eliminated(Span<Lit> literals) const;
  void restore(Span<Lit> literals);
  void freeze(Span<Lit> literals);
  void complete_model();

  // assumptions.cpp
  bool take_assumption();
  void undo_from(int position);
  void go_back_to(int kept_level);
  void keep_assumptions(int count);
  void free_literal(Lit literal);

  std::vector<Lit> assumptions_, core_;
  std::vector<int> assumed_at_;  // the trail's size before each that is taken
  // A learned clause that forces a literal at level 1 may have been due at this earlier position.
  int overdue_ = kNothingOverdue;

  Counters call_began_;
  Modes modes_;
  Order order_;
  std::vector<Var> rewarded_;
  std::vector<std::uint8_t> is_rewarded_;
  Phases phases_;
  bool saves_phases_ = true;
  std::vector<Lit> first_decisions_;
  std::size_t next_first_ = 0;  // none before it is free
  std::int64_t first_until_ = 0;
  Random random_;
  std::int64_t rephasings_ = 0, next_rephasing_ = 0;
  Ticks last_walked_ = 0;
  std::int64_t next_tidying_ = params::sat::kFirstTidying;
  Ticks last_tidied_ = 0;

  std::vector<std::uint8_t> is_frozen_;  // these variables are not eliminated
  Eliminated eliminated_;
  Model model_;  // of the eliminated variables
  Model guide_;
  std::optional<Simplifier> simplifier_;
  ClauseList postponed_lemmas_;
  int simplifications_ = 0;
  std::int64_t next_simplifying_ = params::sat::kFirstSimplifying;
  Ticks last_simplified_ = 0, last_simplifying_ = 0;  // when the last one ended, and its cost
};

}  // namespace maxdpll::sat
