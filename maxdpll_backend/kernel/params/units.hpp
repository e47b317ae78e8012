// Work is counted in ticks of about a nanosecond.
#pragma once

#include "util/types.hpp"

namespace maxdpll::params {

constexpr Ticks kMillisecond = 1'000'000;

}  // namespace maxdpll::params
