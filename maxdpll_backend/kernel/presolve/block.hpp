// Hard clauses that weightless variables tie together, and what they may turn out to say.
#pragma once

#include <functional>
#include <optional>

#include "base/clause_list.hpp"

namespace maxdpll::presolve {

// Its variables are numbered from 0, the inputs first. The others, its helpers, are in no clause
// outside it.
struct Block {
  int inputs = 0, variables = 0;
  ClauseList clauses;
};

// The helpers can satisfy the clauses just if so many of these literals are true.
struct Cardinality {
  std::vector<Lit> literals;  // one for each input
  int most = 1;
  bool needs_one = false;
  // Gives the helpers their values, in a model of the constraint.
  std::function<void(Model&)> complete;
};

// Whether a hard clause outside the block keeps two input literals from being true together.
using Excludes = std::function<bool(Lit, Lit)>;

// Both prove what they return, and give up after about `effort`.
std::optional<Cardinality> as_at_most_one(const Block& block, const Excludes& excludes,
                                          Ticks effort, Meter& meter);
std::optional<Cardinality> as_counter(const Block& block, Ticks effort, Meter& meter);

}  // namespace maxdpll::presolve
