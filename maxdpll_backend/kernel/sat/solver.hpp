// The SAT search over the engine, for many short calls under long lists of assumptions.
#pragma once

#include <optional>

#include "params/sat.hpp"
#include "sat/engine.hpp"
#include "sat/order.hpp"
#include "util/luby.hpp"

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
  // Its terms may come in any order, and its bound may be negative.
  void add_row(Row row);
  void prefer(Lit literal) {
    if (trail().is_false(literal) && trail().level_of(literal) > 0) go_back_to(0);
    make_true(phases_, literal);
  }

  // From now on only `prefer` changes a phase, so each model lies near the preferred one.
  void hold_phases() { saves_phases_ = false; }
  // These are the first decisions, in this order, for the next so many conflicts.
  void decide_first(std::vector<Lit> literals, std::int64_t conflicts);

  using Engine::on_learned;

  // Begins a call.
  void assume(std::vector<Lit> assumptions);
  // Whether they have a model, or nothing if that is open after so much work. It can be resumed.
  std::optional<bool> search(Ticks ticks, std::int64_t conflicts);
  // After false: assumptions that cannot hold together.
  const std::vector<Lit>& core() const { return core_; }
  // After true, until the next change.
  bool is_true(Lit literal) const { return trail().is_true(literal); }

 private:
  static constexpr int kNothingOverdue = std::numeric_limits<int>::max();

  // solver.cpp
  void learn_from_conflict();
  void decide();
  bool pace();
  void tidy();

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

  Order order_;
  Model phases_;
  bool saves_phases_ = true;
  std::vector<Lit> first_decisions_;
  std::size_t next_first_ = 0;  // none before it is free
  std::int64_t first_until_ = 0;
  Luby restarts_;
  std::int64_t last_restart_ = 0;
  std::int64_t next_tidying_ = params::sat::kFirstTidying;
  Ticks last_tidied_ = 0;
};

}  // namespace maxdpll::sat
