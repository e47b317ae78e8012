// Trees: their lanes, their pool of cubes, and iterative bounding.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::tree {

constexpr Ticks kTicksBetweenBounds = kMillisecond;  // publishing reads every open cube
constexpr Ticks kLongestWait = 2 * kMillisecond;     // a waiting lane must still hear a stop
constexpr std::uint64_t kNodesBeforeSpells = 200;    // a smaller tree ends before its bound matters
constexpr double kSpellSpacing = 1.5;   // growth in nodes between spells of best-first search
constexpr int kInverseSpellShare = 20;  // each such node starts from the root, so they are few
constexpr double kHighestPlunge = 0.4;  // of the gap: a better model is likely to close nodes above
// Of the time, for jumps out of such nodes. They are wasted if the best model is optimal.
constexpr double kJumpShare = 0.25;
constexpr Ticks kTicksBeforeJumps = 50 * kMillisecond;  // a small tree ends sooner without them
constexpr double kRevisitedShare = 0.5;  // of the open cubes: a better model closes the others
constexpr std::size_t kMostPooledLiterals = 1 << 20, kLiteralsPerCube = 100;  // bounds their memory
constexpr int kFirstStrides = 8;  // in the gap: the first iterations should be trivial
// Each iteration should take a few times as long as the last, so that the earlier ones cost little.
constexpr int kLeastIterationGrowth = 2, kMostIterationGrowth = 5;
constexpr Ticks kLongestIterationSlice = 100 * kMillisecond;  // its models wait for a slice's end

}  // namespace maxdpll::params::tree
