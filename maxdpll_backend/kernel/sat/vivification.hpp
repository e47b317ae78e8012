// Shortens learned clauses by propagating their negations (Piette, Hamadi and Saïs; Luo and
// others).
#pragma once

#include "sat/engine.hpp"

namespace maxdpll::sat {

// At level 0, which is propagated before and after. Works for about `ticks`.
void vivify_learned(Engine& engine, Ticks ticks);

}  // namespace maxdpll::sat
