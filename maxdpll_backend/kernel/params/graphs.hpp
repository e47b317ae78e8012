// The adapters' work on graphs.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::graphs {

// Edges read: then Python may look at its time limit.
constexpr std::size_t kWorkPerCall = 2'000'000;
constexpr int kCutPasses = 3;  // each reads every edge, for an answer that is only a fallback

}  // namespace maxdpll::params::graphs

namespace maxdpll::graphs {
using namespace params::graphs;
}  // namespace maxdpll::graphs
