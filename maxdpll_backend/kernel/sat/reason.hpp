// Why a literal is true.
#pragma once

#include "sat/clause_arena.hpp"

namespace maxdpll::sat {

// Two words: either false literals, held in place, or a kind and a number.
class Reason {
 public:
  constexpr Reason() = default;
  // A decision or an assumption, with a note for whoever made it. It also serves at level 0, where
  // no reason is read.
  static constexpr Reason chosen(int note = 0) { return {kChosen, note}; }
  static constexpr Reason by_clause(ClauseRef clause) { return {kClause, clause}; }
  // One of the trail's shared reasons.
  static constexpr Reason shared(int index) { return {kShared, index}; }
  static constexpr Reason by_literal(Lit only) { return {only, only}; }
  static constexpr Reason by_literals(Lit first, Lit second) { return {first, second}; }

  bool is_chosen() const { return words_[0] == kChosen; }
  bool is_clause() const { return words_[0] == kClause; }
  bool is_shared() const { return words_[0] == kShared; }
  bool holds_literals() const { return words_[0] >= 0; }

  int note() const { return words_[1]; }
  ClauseRef clause() const { return words_[1]; }
  int shared_index() const { return words_[1]; }
  Span<Lit> literals() const { return {words_, words_ + 1 + (words_[0] != words_[1])}; }

 private:
  static constexpr std::int32_t kChosen = -1, kClause = -2, kShared = -3;
  constexpr Reason(std::int32_t first, std::int32_t second) : words_{first, second} {}

  std::int32_t words_[2] = {kChosen, 0};
};

}  // namespace maxdpll::sat
