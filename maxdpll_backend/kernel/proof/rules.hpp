// The steps that a proof is made of. None spends ticks, so a stop never cuts one short.
#pragma once

#include <optional>

#include "formula/row.hpp"
#include "proof/writer.hpp"

namespace maxdpll::proof {

// The constraints that a check by unit propagation needs, best in their order. Without them, the
// checker propagates all that it has.
using Hints = std::optional<Span<Id>>;

// A literal that is true just when a constraint holds.
struct Definition {
  Lit literal;
  Id if_true, if_false;  // what each value of it implies
};

struct Multiple {
  Id constraint;
  Wide factor = 1;
};

// Under a condition, each claim only says what holds if that literal is true.
struct Condition {
  Lit literal = kNoLit;
  Id earlier = 0;  // that it implies the conditions of all earlier claims
};

class Rules {
 public:
  Rules(Writer::Sink sink, const std::vector<std::string>& names, std::string prefix)
      : out(std::move(sink), names, std::move(prefix)) {}
  Rules(const Rules& outer, Span<Var> variables) : out(outer.out, variables) {}

  // By reverse unit propagation.
  Id clause(Span<Lit> literals, Hints hints = {});
  Id clause(std::initializer_list<Lit> literals, Hints hints = {}) {
    return clause(Span<Lit>(literals.begin(), literals.end()), hints);
  }
  // That all of them hold, likewise.
  Id units(Span<Lit> literals);
  // That the literal excludes each of the others, likewise.
  Id star(Lit centre, Span<Lit> others);
  // Each of the literals must propagate the others' negations, if given by its own star.
  Id at_most_one(Span<Lit> literals, Hints stars = {});
  // Here each need only propagate the negations of those after it. There are two or more.
  Id at_most_one_in_order(std::vector<Lit> literals);

  // A Sum of a few. 0 if none of them says anything.
  Id add_up(std::initializer_list<Multiple> multiples);

  // A row of the kernel's formula, by itself. See `tighten`.
  Id restate(const Row& row);
  // Derives from a row of the file what FormulaBuilder makes of it.
  void tighten(const Row& given);
  // What Row::tighten makes of a constraint that says `row`, or does without the `weakened`.
  Id tightened(Id constraint, const Row& row, Span<Var> weakened = {nullptr, nullptr});
  // A row whose negation, times `factor`, and the premise add up to something that the fixed
  // literals contradict.
  Id implied(const Row& row, Id premise, Wide factor);

  // A proof by contradiction. `assume_not` returns the negation, and `qed` the claim. All that is
  // derived between them goes.
  Id assume_not(const Row& claim);
  // The caller has written "pbc" and the claim's terms.
  Id assume_less_than(Wide degree);
  Id qed(Hints hints = {});

  // True when at least so many of the literals are. The count is from 1 to their number.
  Definition define(Span<Lit> literals, int least);
  // True when the row holds.
  Definition define(const Row& row);

  void erase(Span<Id> constraints);
  void erase(Id constraint) { erase({&constraint, &constraint + 1}); }

  // Writes the terms of a constraint.
  void write_terms(Span<Lit> literals, Wide coefficient = 1);

  Writer out;
  Condition condition;

 private:
  // As terms that must reach the degree that it returns.
  Wide write_terms(const Row& row);
  Writer& write_degree(Wide degree);
  Writer& write_unconditionally(const Row& row) {
    const Wide degree = write_terms(row);
    return out << ">=" << degree;
  }
  Id end_with(Hints hints);

  std::vector<Id> hints_;
  std::vector<Id> negations_;  // of the open subproofs
};

// The row that holds just where this one does not.
Row negation_of(const Row& row);

}  // namespace maxdpll::proof
