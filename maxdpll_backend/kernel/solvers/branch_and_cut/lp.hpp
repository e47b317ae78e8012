// The names of the linear programming library that branch and cut uses throughout.
#pragma once

#include "lp/relaxation.hpp"

namespace maxdpll::branch_and_cut {

using namespace lp;

}  // namespace maxdpll::branch_and_cut
