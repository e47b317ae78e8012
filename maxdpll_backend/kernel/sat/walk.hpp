// Better phases by a random walk: probSAT (Balint and Schöning), as Cai and Zhang join it with
// clause learning.
#pragma once

#include "sat/engine.hpp"
#include "util/random.hpp"

namespace maxdpll::sat {

// Moves `phases` to the assignment with the fewest false clauses that it meets in about `ticks`.
// What the trail has assigned stays so. It knows nothing of rows.
void walk(Engine& engine, Model& phases, Random& random, Ticks ticks);

}  // namespace maxdpll::sat
