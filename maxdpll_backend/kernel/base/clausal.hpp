// Groups and rows as clauses, for the methods that take nothing else.
#pragma once

#include "base/formula.hpp"

namespace maxdpll {

// New variables come after the old ones, and have no weight.
template <class W>
Formula<W> as_clauses(const Formula<W>& formula, Meter& meter);

}  // namespace maxdpll
