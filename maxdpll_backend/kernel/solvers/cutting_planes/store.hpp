// The inequalities of a search, and their propagation. Clauses among them go to the engine.
#pragma once

#include "sat/engine.hpp"
#include "solvers/cutting_planes/derivation.hpp"

namespace maxdpll::cutting_planes {

class Store {
 public:
  static constexpr int kGiven = 0;  // as a glue: it is never dropped

  Store(int variables, Derivation* own_log);

  sat::Engine& engine() { return engine_; }
  const sat::Trail& trail() const { return engine_.trail(); }
  int rows() const { return count_of(rows_); }
  std::size_t learned_terms() const { return learned_terms_; }

  // It assigns what the inequality forces. Above level 0, that is not broken and all is propagated.
  // It takes over the constraint that says so in a proof. A given row or a clause needs none.
  void add(Inequality inequality, int glue, proof::Id id = 0);
  // At level 0. In a proof, the premise implies it.
  void strengthen(int row, std::int64_t degree, proof::Id premise);
  // At level 0. Drops half of the learned rows.
  void reduce();

  // False at a conflict.
  bool propagate();
  // These leave out what is fixed.
  void load_conflict(Inequality& loaded);
  void load_reason(Lit forced, Inequality& loaded);

  // Both call freed(literal) for each literal that they undo. The first stays in the present level.
  template <class Freed>
  void shrink(int kept, Freed freed) {
    uncount(kept);
    engine_.shrink(kept, freed);
  }
  template <class Freed>
  void backtrack(int level, Freed freed) {
    uncount(trail().end_of(level));
    engine_.backtrack(level, freed);
  }

  // Stored as it is, whatever is fixed, so that it can be strengthened.
  void add_row(Inequality inequality, int glue, proof::Id id = 0);

  Derivation* const log;  // null without a proof

 private:
  static constexpr int kNoRow = -1;
  struct Kept : Inequality {
    int glue;
    std::int64_t last_use;
    proof::Id id;
  };
  struct Place {
    int row;
    std::int32_t coefficient;
  };

  bool is_counted(Lit literal) const {
    return trail().is_false(literal) && trail().position_of(literal) < counted_;
  }
  void add_clause(Inequality& clause, int glue);
  void place(int row);
  void review(int row);
  void uncount(int kept);
  void load_row(int row, Inequality& loaded);
  void load_clause(Span<Lit> literals, Lit forced, Inequality& loaded);

  sat::Engine engine_;
  std::vector<Kept> rows_;  // each with its largest coefficient first
  // Each row's slack less its largest coefficient: below zero, it may force or be broken.
  std::vector<std::int64_t> rooms_;
  std::vector<std::vector<Place>> places_;  // of each literal
  int counted_ = 0;                         // so much of the trail is in the rooms
  int broken_ = kNoRow;
  std::int64_t uses_ = 0;
  std::size_t learned_terms_ = 0;
  std::vector<Lit> literals_;
};

}  // namespace maxdpll::cutting_planes
