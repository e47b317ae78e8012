// Keeps the learned clauses few: each one takes memory and slows propagation. They are judged by
// their glue (Audemard and Simon) and by their recent use, in three tiers (Oh).
#pragma once

#include <optional>

#include "sat/engine.hpp"
#include "sat/params.hpp"

namespace maxdpll::sat {

// For a search that keeps its learned clauses under a limit.
inline bool is_overfull(const Engine& engine, int limit) {
  return engine.learned_clauses() > limit ||
         engine.learned_literals() > params::sat::kMostLearnedLiterals;
}

// At level 0. Drops most of the idle clauses, and with a limit, enough to be half full at most.
void reduce_learned(Engine& engine, std::optional<int> limit = std::nullopt);

}  // namespace maxdpll::sat
