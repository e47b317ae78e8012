// Subsumption, self-subsuming resolution and bounded variable elimination (Eén and Biere). What it
// leaves has the same models as the clauses that it was given, over the variables that remain.
#pragma once

#include <queue>

#include "sat/definitions.hpp"
#include "sat/eliminated.hpp"

namespace maxdpll::sat {

class Simplifier {
 public:
  // No clause has a variable twice. Each elimination may add `growth` clauses more than it removes.
  // More variables may be frozen between steps.
  Simplifier(ClauseList clauses, const std::vector<std::uint8_t>& is_frozen, int growth,
             Eliminated& eliminated, std::function<void(Span<Lit>)> on_derived);
  Simplifier(const Simplifier&) = delete;

  // A short piece of work. False when none is left.
  bool step();
  Ticks take_ticks() { return std::exchange(clauses_.ticks, 0); }
  // Between any two steps.
  void for_each_clause(const std::function<void(Span<Lit>)>& visit) const;

 private:
  bool begin_pass();
  void subsume_with(int index);
  void try_to_eliminate(Var variable);
  bool resolve_all(Var variable);
  void resolve_with_marked(Span<Lit> marked, Span<Lit> other, Var variable);
  void mark(Span<Lit> clause, bool is_marked);
  std::int64_t pairs_of(Var variable) const;
  void nominate(Var variable);

  ClauseList given_;
  int loaded_ = 0;
  IndexedClauses clauses_;
  Definitions definitions_;
  const std::vector<std::uint8_t>& is_frozen_;
  const int growth_;
  Eliminated& eliminated_;

  int passes_ = 0;
  bool has_eliminated_ = false;                                   // in this pass
  std::priority_queue<std::pair<std::int64_t, Var>> candidates_;  // the fewest pairs first
  std::vector<std::uint8_t> is_candidate_, is_marked_;
  ClauseList resolvents_;
};

}  // namespace maxdpll::sat
