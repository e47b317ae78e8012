// Writing a proof.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::proof {

constexpr int kBufferBytes = 1 << 17;  // it stays in the cache, but each flush takes the GIL
// So that a method whose steps are wordy pays for them with its turns.
constexpr Ticks kTicksPerByte = 1;
constexpr Ticks kTicksPerFalsity = 100;  // to find one in a large table
// In terms: a longer proof would outlast what the cut saves.
constexpr double kLongestKnapsackCut = 200'000;
// Each is a few lines to derive again, and a constraint for the checker to hold.
constexpr int kMostKeptLemmas = 1 << 17;
constexpr std::size_t kMostIdleDifferences = 1 << 15;
constexpr int kRecentClauses = 1 << 13;
// Inequalities over colours recur from node to node. Their table grows as it fills.
constexpr std::size_t kFirstKeptColours = 1 << 10, kMostKeptColours = 1 << 16;
// A root's rising bound is written each time that its rounds have grown by one in so many.
constexpr int kRoundsPerShownBound = 4;

}  // namespace maxdpll::params::proof
