// Hard clauses that weightless variables tie together, and what they may turn out to say.
#pragma once

#include <functional>
#include <optional>

#include "formula/clause_list.hpp"

namespace maxdpll::presolve {

class Log;

// Its variables are numbered from 0, the inputs first. The others, its helpers, are in no clause
// outside it.
struct Block {
  int inputs = 0, variables = 0;
  ClauseList clauses;
  bool needs_proof = false;  // so a constraint counts only if its proof can be written
};

// The helpers can satisfy the clauses just if so many of these literals are true.
struct Cardinality {
  std::vector<Lit> literals;  // one for each input
  int most = 1;
  bool needs_one = false;
  // Gives the helpers their values, in a model of the constraint.
  std::function<void(Model&)> complete;
  // Derives the most, given the block's variables. Without it, they exclude each other in order.
  std::function<void(Log&, Span<Var>)> derive = nullptr;
};

// Drops from a list of input literals those that a hard clause outside the block keeps from being
// true together with the given one.
using DropExcluded = std::function<void(Lit, std::vector<Lit>&)>;

// Both prove what they return, and give up after about `effort`.
std::optional<Cardinality> as_at_most_one(const Block& block, const DropExcluded& drop_excluded,
                                          Ticks effort, Meter& meter);
std::optional<Cardinality> as_counter(const Block& block, Ticks effort, Meter& meter);

}  // namespace maxdpll::presolve
