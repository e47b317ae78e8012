// Writing a proof.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::proof {

constexpr int kBufferBytes = 1 << 20;  // each flush takes the GIL
// So that a method whose steps are wordy pays for them with its turns.
constexpr Ticks kTicksPerByte = 2;
// Each is a few lines to derive again, and a constraint for the checker to hold.
constexpr int kMostKeptLemmas = 1 << 17;

}  // namespace maxdpll::params::proof
