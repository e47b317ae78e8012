// What an inverse is asked to multiply.
#pragma once

#include <array>

#include "lp/sparse.hpp"

namespace maxdpll::lp {

struct Product {
  const Scatter& given;
  Scatter& result;
};

// With the entering column, the leaving row, and the columns that flip.
using PivotProducts = std::array<Product, 3>;

}  // namespace maxdpll::lp
