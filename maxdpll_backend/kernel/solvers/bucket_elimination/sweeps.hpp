// What a few passes over the clauses can say about the width.
#pragma once

#include "solvers/bucket_elimination/plan.hpp"

namespace maxdpll::bucket_elimination {

// No ordering is narrower than this.
int least_width(const Structure& structure, Meter& meter);

// Breadth first from a far end of each component, after Cuthill and McKee. On a grid this is the
// diagonal sweep, however the variables are numbered. `mirrored` takes each diagonal from its other
// end: one of the two ways has the grid's own width, and the other may have one more.
Ordering end_to_end(const Structure& structure, bool mirrored, Meter& meter);

// Moves each variable towards the centres of its clauses, as in Aloul, Markov and Sakallah's FORCE.
// This sorts out the levels of a breadth-first order, and so finds a band again.
Ordering smoothed(Ordering order, const Structure& structure, Meter& meter);

}  // namespace maxdpll::bucket_elimination
