// The proof for one formula: variables for its falsified clauses, the top, and the bound so far.
#pragma once

#include <deque>

#include "formula/formula.hpp"
#include "proof/rules.hpp"

namespace maxdpll::proof {

// The outermost is for the user's file. Each portfolio has an inner one, for its own formula.
class Proof : public Rules {
 public:
  // Adds constraints that, with `below(top)` and the fixed literals, make a contradiction.
  using Evidence = std::function<void(Sum&)>;

  Proof(Writer::Sink sink, const std::vector<std::string>& names, std::string prefix)
      : Rules(std::move(sink), names, std::move(prefix)),
        variables_(count_of(names)),
        places_(variables_, 0, unwatched_) {}
  // The formula's variable i is `variables[i]` outside. Its first variables are
  // those of the formula's form with a linear cost.
  Proof(Proof& outer, Span<Var> variables, const Formula<Wide>& formula, Meter& meter);

  // The formula's own.
  int variables() const { return variables_; }
  // What no soft weight, and no model's cost, reaches.
  Wide ceiling() const { return ceiling_; }

  // For a clause of two or more distinct literals. Its `if_false` is the clause with that literal.
  Definition define_falsity(Span<Lit> clause);
  // The same, but made only once and never erased.
  const Definition& falsity(Span<Lit> clause);
  // Null unless `falsity` has made it.
  const Definition* find_falsity(Span<Lit> clause);
  // True just when the clause is false. It has a literal or more, in any order.
  Lit cost_literal(Span<Lit> literals);

  // That the cost is less than the top, which only falls. It is not for use inside a subproof.
  Id below(Wide top);
  // States that in the outer terms, and may throw.
  std::function<Id(Wide)> state_top;

  // No model that is cheaper than the top costs less, or kHard<Wide> if there is no such model.
  Wide bound() const { return bound_; }
  // The evidence is for any top up to the bound, and stays valid until a better one is shown.
  void show(Wide new_bound, Evidence evidence);
  // If set, it takes the evidence.
  std::function<void(Wide, Evidence)> on_shown;
  // The outer proof has shown this bound already.
  void inherit(Wide outer_bound);
  // In place of `show`, for a method that runs alone and whose bounds are wider than that takes.
  void rely_on(Evidence evidence) { evidence_ = std::move(evidence); }
  // The empty clause has been derived.
  void note_refutation() { show(kHard<Wide>, nullptr); }
  // It follows by unit propagation.
  void refute() {
    clause({});
    note_refutation();
  }
  // From a constraint that the cost is less than the bound, derives one that propagation refutes.
  void contradict(Id top);

  // Whether the steps of the paper's calculus are also told in comments.
  bool is_commented = false;

 private:
  Proof(Proof& outer, Span<Var> variables, const Formula<Wide>& formula,
        std::deque<Definition> falsities, Meter& meter);

  const int variables_;
  std::deque<Definition> falsities_;
  Meter unwatched_;
  FormulaBuilder<Narrow> places_;  // each clause weighs its place among those, from 1
  Wide ceiling_ = kHard<Wide>, top_ = kHard<Wide>, bound_ = 0;
  Id below_ = 0;
  Evidence evidence_;
};

// For a formula of which `link` says that it costs no more than the outer one. The two share their
// top and bound, and the outer one lives longer.
std::shared_ptr<Proof> proof_of_rewritten(Proof& outer, Span<Var> variables,
                                          const Formula<Wide>& formula, Id link, Meter& meter);

}  // namespace maxdpll::proof
