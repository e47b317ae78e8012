// Why a literal is on the trail.
#pragma once

#include "solvers/maxcdcl/clause_store.hpp"

namespace maxdpll::maxcdcl {

// Two words: either two false literals, held in place, or a kind and an index.
class Reason {
 public:
  enum Kind : std::int32_t {
    kChosen = -1,    // a decision, or a fact of level 0
    kEnforced = -2,  // assumed by a look-ahead; the index is the step
    kUnlocked = -3,  // assumed by a look-ahead for the sake of a core; the index is the opening
    kClause = -4,    // the index is a ClauseRef
    kShared = -5,    // the index is among the trail's shared reasons
  };

  Reason() = default;
  static Reason chosen() { return {kChosen, 0}; }
  static Reason of(Kind kind, int index) { return {kind, index}; }
  // The two may be the same.
  static Reason by_literals(Lit a, Lit b) { return {a, b}; }

  bool is(Kind kind) const { return words_[0] == kind; }
  // Whether nothing forced the literal.
  bool is_choice() const { return words_[0] <= kChosen && words_[0] >= kUnlocked; }
  bool holds_literals() const { return words_[0] >= 0; }
  Span<Lit> literals() const { return {words_, words_ + 2}; }
  int index() const { return words_[1]; }

 private:
  Reason(std::int32_t first, std::int32_t second) : words_{first, second} {}

  std::int32_t words_[2];
};

}  // namespace maxdpll::maxcdcl
