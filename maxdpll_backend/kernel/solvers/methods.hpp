// Every method of the kernel.
#pragma once

#include "portfolio/method.hpp"

namespace maxdpll {

const MethodTable& method_table();

}  // namespace maxdpll
