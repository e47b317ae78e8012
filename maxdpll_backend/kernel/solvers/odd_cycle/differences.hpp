// Cycle inequalities in a proof, over variables that say that two of the formula's differ.
#pragma once

#include <unordered_map>

#include "proof/levels.hpp"
#include "proof/proof.hpp"

namespace maxdpll::odd_cycle {

// A point is a literal of the first graph's nodes: node 0 is true, and the rest are the variables.
class Differences {
 public:
  explicit Differences(proof::Proof& proof) : proof_(proof) {}

  // A variable that a level has used stays defined until that level closes.
  void open_level();
  void close_level() { levels_.close(); }

  // Of points of two nodes.
  Lit literal(Lit a, Lit b);
  // That the first implies the second, unless they differ. Neither is of node 0.
  proof::Id implication(Lit a, Lit b);

  // Two neighbours differ, on the way along the points and on to the negation of the first. Only
  // neighbours may be the same point, and none is the other's negation.
  void note_cycle(std::vector<Lit>& points, Wide factor);
  // Adds and forgets all those noted.
  void add_cycles(proof::Sum& sum);

 private:
  struct Pair {
    Var variable;
    proof::Id first_clause;  // of four, one for each of the values of its two nodes
    proof::Levels::Use use;
  };
  struct Cycle {
    std::size_t end;  // of its steps
    bool needs_mirror;
    Wide factor;
  };

  const Pair& pair_of(Lit a, Lit b);
  Pair define(Var low, Var high);

  proof::Proof& proof_;
  proof::Levels levels_;
  std::unordered_map<std::uint64_t, Pair> pairs_;
  std::size_t live_pairs_ = 0;                          // when the others were last erased
  std::vector<std::pair<proof::Id, proof::Id>> steps_;  // an implication, and its mirror image
  std::vector<Cycle> cycles_;
};

}  // namespace maxdpll::odd_cycle
