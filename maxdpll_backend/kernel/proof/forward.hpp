// What code that only hands a proof on needs to know of it.
#pragma once

#include "util/types.hpp"

namespace maxdpll::proof {

// A constraint of the proof, counted from 1. 0 stands for one that says nothing.
using Id = std::int64_t;

class Path;
class Proof;

// See Proof::bound.
Wide bound_of(const Proof& proof);

}  // namespace maxdpll::proof
