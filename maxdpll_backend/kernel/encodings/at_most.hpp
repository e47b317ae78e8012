// Cardinality and pseudo-Boolean constraints as clauses, for every method and for export.
#pragma once

#include "encodings/sink.hpp"
#include "formula/row.hpp"

namespace maxdpll::encodings {

// Clauses that can be satisfied just when the row is met. It picks one of the encodings below.
void at_most(Row row, Sink& sink);
// The same, if a small encoding propagates all that the row does. If not, the result is false and
// what it has added follows from the row.
bool at_most_if_small(Row row, Sink& sink);

// In these, a new variable comes last in its clauses, and can be false unless one of them needs it.
void at_most_one(Span<Lit> literals, Sink& sink);
void sequential_counter(Span<Lit> literals, int most, Sink& sink);
// These two are false, and add nothing, if they would be large.
bool least_covers(const Row& row, Sink& sink);
bool decision_diagram(const Row& row, Sink& sink);
// Its size follows the number of distinct sums, which `generalised_totalizer_size` bounds.
void generalised_totalizer(const Row& row, Sink& sink);
double generalised_totalizer_size(const Row& row);

// These are small for any row, and propagate less.
void modulo_totalizer(Span<Lit> literals, int most, Sink& sink);
void adder(const Row& row, Sink& sink);

}  // namespace maxdpll::encodings
