// Simulated unit propagation over clauses of up to three literals, to find subsets of them that
// cannot all hold. Sets of clauses are bitsets, so making a literal true costs a few vector
// instructions and undoing it costs nothing. Weights play no part here.
#pragma once

#include "solvers/inconsistent_subsets/locks.hpp"
#include "util/meter.hpp"

namespace maxdpll::inconsistent_subsets {

class Propagator {
 public:
  // A length of the trail at which a unit is next, and that unit's place in their list.
  using Stop = std::pair<int, int>;

  Propagator(int variables, int most_clauses, Meter& meter);

  // Forgets all units and locks. New clauses and a restart come next.
  void reset();
  ClauseSets& clauses() { return clauses_; }
  Locks& locks() { return locks_; }
  void add_unit(Lit literal, bool is_alive) {
    set_unit(literal, is_alive);
    units_.push_back(literal);
  }
  // What the last subset holds may be removed at once. Other changes need a restart.
  void set_unit(Lit literal, bool is_alive) { has_unit_[literal] = is_alive; }
  void restart();
  // Restarts, and from now on uses the clauses of groups that are unlocked.
  void open_locks();

  // For both literals of each variable: the live binary clauses that hold it, times `factor`, plus
  // the live ternary ones if that is more than 1.
  void count_occurrences(const std::vector<Var>& variables, int factor, std::vector<int>& counts);

  // Propagates the unit clauses one at a time, which spends few of them on each subset (Li, Manyà
  // and Planes).
  bool find_by_units();
  // After find_by_units fails, and before the locks are open: tries each candidate, and asserts the
  // negation of those that fail (Kügel's generalised unit propagation).
  bool find_by_probing(const std::vector<Lit>& candidates);
  // What was found last.
  const Subset& subset() const { return subset_; }
  // Its clauses in the order in which they resolve, from the conflict back. Those between the two
  // brackets resolve to a lemma, which then stands for one clause. The locks are not open.
  static constexpr int kOpening = -1, kClosing = -2;
  void list_resolution(std::vector<int>& steps) const;
  // After a search fails: the literals that follow from the remaining clauses.
  Span<Lit> consequences() const { return {trail_.data(), trail_.data() + trail_size_}; }

  // The rest is for a search with open locks, in which earlier `variables` are preferred.

  // kNoLit if all are assigned.
  Lit choose(const std::vector<Var>& variables);
  // A unit that is in no subset. Its variable is free.
  [[nodiscard]] Stop assume(Lit literal);
  // Undoes the last assumption. Whatever was removed since may be put back.
  void retract(Stop outer);
  // Whether DPLL shows that one more subset exists before it runs out of conflicts.
  bool refutes(const std::vector<Var>& variables, int& conflicts);

 private:
  // A failed probe, as the reason for its negation.
  struct Lemma {
    int first_clause, end_clause, first_premise_word;
  };
  struct Conflict {
    int clause;
    Lit literal;  // what the clause implies, which is false or has a unit against it
    int subset;   // or else kNoLit, and the clause is one too many of this subset's group
    int place;    // of the literal that was being propagated
  };
  // A reason is a clause, one of these, or a lemma counted down from the last.
  static constexpr int kByUnit = -1, kByProbe = -2, kByLemma = -3;
  // A false literal is spent once it has been propagated.
  static constexpr std::uint8_t kFree = 0, kTrue = 1, kFalse = 2, kSpentFalse = 0x82;
  static constexpr std::uint8_t kAssumed = 2;

  void push(Lit literal, int reason) {
    value_[literal] = kTrue;
    value_[negated(literal)] = kFalse;
    reason_[trail_size_] = reason;
    trail_[trail_size_++] = literal;
  }
  void cut_trail(int size) {
    for (int i = size; i < trail_size_; ++i) std::memset(&value_[trail_[i] & ~1], kFree, 2);
    trail_size_ = propagated_ = size;
  }
  void return_to(Stop stop) {
    cut_trail(stop.first);
    unit_cursor_ = stop.second;
    intact_ = std::min(intact_, stop);
  }
  void pay() { meter_.spend(std::exchange(work_, 0) * (50 + clauses_.words())); }

  // propagator.cpp
  template <int Bytes, bool Unlocks>
  bool propagate();
  template <int Bytes, bool Unlocks>
  bool units_conflict();
  template <int Bytes>
  bool probes_conflict(const std::vector<Lit>& candidates);
  template <int Bytes>
  bool search_conflicts(const std::vector<Var>& variables, int& conflicts);
  Lit most_constrained(const std::vector<Var>& variables);

  // explanation.cpp
  template <bool Unlocks>
  int trace(int floor);
  int unlocker_of(int clause, int place) const;
  void refute_probe(int place);
  void explain_conflict();

  Meter& meter_;
  ClauseSets clauses_;
  Locks locks_;
  // For each prefix of the trail: the clauses that it leaves unsatisfied, and those that lost a
  // literal. With open locks also those down to one literal (for singles, the opposite), those that
  // are unlocked, and a bit of each group for each of its false clauses.
  Rows open_, short_, lone_, unlocked_;
  std::vector<Word> keys_;
  std::array<int, Locks::kMostSubsets> key_clause_ = {};  // the false clause of each such bit
  Bits counted_;  // the clauses that a count of occurrences takes as binary
  std::vector<std::uint8_t> has_unit_, value_;  // by literal
  std::vector<Lit> units_, trail_;
  std::vector<int> reason_, unit_cursor_at_;  // by place on the trail
  std::vector<int> place_;                    // of each variable that was propagated
  std::vector<int> decisions_;                // places
  std::vector<unsigned> survived_;            // the last round in which each literal was harmless
  int trail_size_ = 0, propagated_ = 0, unit_cursor_ = 0, probe_cursor_ = 0;
  unsigned round_ = 0;
  Stop intact_;  // how much of the trail is as it was at the last assumption
  Conflict conflict_ = {};
  std::vector<Lemma> lemmas_;
  std::vector<int> lemma_clauses_;
  Bits lemma_premises_;
  Bits needed_;  // the places that an explanation has yet to visit
  std::vector<std::uint8_t> is_taken_;
  std::vector<int> subset_clauses_;
  std::vector<std::pair<int, int>> used_lemmas_;  // each, and how many clauses came before it
  int traced_clauses_ = 0;                        // of the subset, before those of its lemmas
  std::vector<Lit> subset_units_, subset_implied_;
  Subset subset_;
  Ticks work_ = 0;
};

}  // namespace maxdpll::inconsistent_subsets
