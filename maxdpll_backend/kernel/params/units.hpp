// Work is budgeted in ticks, so that runs repeat. A tick is about a nanosecond.
#pragma once

#include <cstddef>
#include <cstdint>

namespace maxdpll {

using Ticks = std::int64_t;

namespace params {
constexpr Ticks kMillisecond = 1'000'000;
}  // namespace params

}  // namespace maxdpll
