// One solve's proof: its variables for falsified clauses, the top, and the bound that it has shown.
#pragma once

#include "formula/formula.hpp"
#include "proof/rules.hpp"

namespace maxdpll::proof {

// Its first variables are those of the formula's form with a linear cost.
class Proof : public Rules {
 public:
  // Adds constraints that, with `below(top)` and the fixed literals, make a contradiction.
  using Evidence = std::function<void(Sum&)>;

  using Rules::Rules;

  // Before any method runs.
  template <class W>
  void adopt(const Formula<W>& formula);
  // What no soft weight, and no model's cost, reaches.
  Wide ceiling() const { return ceiling_; }

  // For a clause of two or more sorted literals. Its `if_false` is the clause with that literal.
  Definition define_falsity(Span<Lit> clause);
  // The same, but made only once and never erased.
  const Definition& falsity(Span<Lit> clause);
  // Null unless `falsity` has made it.
  const Definition* find_falsity(Span<Lit> clause) const;
  // True just when the clause is false. It has a literal or more, in any order.
  Lit cost_literal(std::vector<Lit> clause);

  // That the cost is less than the top, which only falls. It is not for use inside a subproof.
  Id below(Wide top);
  // States that in the file's terms, and may throw.
  std::function<Id(Wide)> state_top;

  // No model that is cheaper than the top costs less, or kHard<Wide> if there is no such model.
  Wide bound() const { return bound_; }
  // The evidence is for any top up to the bound, and stays valid until a better one is shown.
  void show(Wide new_bound, Evidence evidence);
  // In place of `show`, for a method that runs alone and whose bounds are wider than that takes.
  void rely_on(Evidence evidence) { evidence_ = std::move(evidence); }
  // The empty clause has been derived.
  void note_refutation() { show(kHard<Wide>, nullptr); }
  // Derives the empty clause, from a constraint that the cost is less than the bound.
  void conclude(Id top);

  // Whether the steps of the paper's calculus are also told in comments.
  bool is_commented = false;

 private:
  std::map<std::vector<Lit>, Definition> falsities_;
  Wide ceiling_ = kHard<Wide>, top_ = kHard<Wide>, bound_ = 0;
  Id below_ = 0;
  Evidence evidence_;
};

}  // namespace maxdpll::proof
