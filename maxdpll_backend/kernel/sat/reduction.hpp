// Keeps the learned clauses few: each one takes memory and slows propagation. They are judged by
// their glue (Audemard and Simon) and by how long they have been idle.
#pragma once

#include <optional>

#include "params/sat.hpp"
#include "sat/engine.hpp"

namespace maxdpll::sat {

// For a search that keeps its learned clauses under a limit.
inline bool is_overfull(const Engine& engine, int limit) {
  return engine.learned_clauses() > limit ||
         engine.learned_literals() > params::sat::kMostLearnedLiterals;
}

// At level 0. Drops most of the idle clauses, or with a limit, enough to be half full.
void reduce_learned(Engine& engine, std::optional<int> limit = std::nullopt);

}  // namespace maxdpll::sat
