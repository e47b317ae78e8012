#include "proof/part.hpp"

namespace maxdpll::proof {

Part::Part(Proof& whole, Span<Var> variables, const Formula<Wide>& formula, Meter& meter)
    : proof(whole, variables, formula, meter), whole_(whole) {
  for (int index = 0; index < formula.clauses.size(); ++index)
    if (!formula.is_hard(index))
      cost_.add(proof.cost_literal(formula.clauses[index]), formula.weights[index]);
  proof.state_top = [this](Wide top) { return assume_below(top); };
}

Id Part::assume_below(Wide top) {
  const Definition before = std::exchange(is_below_, proof.define(cost_.at_most(top - 1)));
  const Id spent[] = {before.if_true, before.if_false, proof.condition.earlier,
                      before.if_false ? proof.add_up({{is_below_.if_true}, {before.if_false}}) : 0};
  proof.condition = {is_below_.literal};
  proof.condition.earlier = proof.units(conditions_);
  proof.erase({spent, spent + 4});
  conditions_.push_back(is_below_.literal);
  top_ = top;
  return is_below_.if_true;
}

// A lower cost would make the condition true.
Id Part::derive_bound(Wide bound) {
  const Condition kept = std::exchange(proof.condition, {});
  const Id less = proof.assume_not(negation_of(cost_.at_most(bound - 1)));
  if (kept.literal != kNoLit) proof.add_up({{less}, {is_below_.if_false}});
  proof.contradict(less);
  const Id shown = proof.qed();
  proof.condition = kept;
  return shown;
}

void Part::stand_alone(Id rest, Wide rest_cost) {
  proof.state_top = [this, rest, rest_cost, last = Id{0}](Wide top) mutable {
    const Id below = whole_.below(top + rest_cost);
    proof.erase(std::exchange(last, proof.add_up({{below}, {rest}})));
    return last;
  };
  if (conditions_.empty()) return;
  const Id below = proof.state_top(top_);
  const Id reason = proof.add_up({{below}, {is_below_.if_false}});
  proof.condition = {};
  proof.condition.earlier = proof.units(conditions_);
  proof.erase(reason);
}

}  // namespace maxdpll::proof
