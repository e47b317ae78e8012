// Groups and rows as clauses, for the methods that take nothing else.
#pragma once

#include "formula/formula.hpp"

namespace maxdpll {

// New variables come after the old ones, and have no weight.
template <class W>
Formula<W> as_clauses(const Formula<W>& formula, Meter& meter);

// Whether that takes few enough. It does unless long rows have many different coefficients.
template <class W>
bool has_few_clauses(const Formula<W>& formula, Meter& meter);

// Small groups become clauses, and large ones rows. It has no new variables.
template <class W>
Formula<W> without_groups(const Formula<W>& formula, Meter& meter);

}  // namespace maxdpll
