// A formula as bytes, for another process. Cubes name clauses and helper variables by position, so
// the copy must keep every position: building it again from its clauses would not.
#pragma once

#include "formula/formula.hpp"

namespace maxdpll {

std::string image_of(const Formula<Wide>& formula);
// Throws std::invalid_argument if the image is damaged.
Formula<Wide> formula_from(Span<std::uint8_t> image, Meter& meter);

// Differs between formulas that differ in anything, order included, and between versions of the
// kernel that read a cube in different ways.
template <class W>
std::uint64_t fingerprint_of(const Formula<W>& formula);

}  // namespace maxdpll
