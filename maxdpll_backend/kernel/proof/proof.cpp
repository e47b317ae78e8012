#include "proof/proof.hpp"

namespace maxdpll::proof {

Wide bound_of(const Proof& proof) { return proof.bound(); }

template <class W>
void Proof::adopt(const Formula<W>& formula) {
  if (formula.variables != out.named_variables() || !falsities_.empty())
    throw std::invalid_argument("a proof is for one formula, and has a name for each variable");
  for (int index = 0; index < formula.clauses.size(); ++index)
    if (formula.clauses[index].size() > 1 && !formula.is_hard(index))
      falsity(formula.clauses[index]);
  if (formula.constant == kHard<W>) return note_refutation();
  bound_ = formula.constant;
  top_ = ceiling_ = formula.constant + formula.soft_weight() + 1;
}

Definition Proof::define_falsity(Span<Lit> clause) {
  std::vector<Lit> negations;
  for (Lit literal : clause) negations.push_back(negated(literal));
  return define(negations, count_of(negations));
}

const Definition& Proof::falsity(Span<Lit> clause) {
  const auto [found, is_new] = falsities_.try_emplace({clause.begin(), clause.end()});
  if (is_new) found->second = define_falsity(clause);
  return found->second;
}

const Definition* Proof::find_falsity(Span<Lit> clause) const {
  const auto found = falsities_.find({clause.begin(), clause.end()});
  return found == falsities_.end() ? nullptr : &found->second;
}

Lit Proof::cost_literal(std::vector<Lit> clause) {
  std::sort(clause.begin(), clause.end());
  clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
  return clause.size() == 1 ? negated(clause[0]) : falsity(clause).literal;
}

Id Proof::below(Wide top) {
  if (top >= top_) return below_;
  below_ = state_top(top);
  top_ = top;
  return below_;
}

void Proof::show(Wide new_bound, Evidence evidence) {
  if (new_bound <= bound_) return;
  bound_ = new_bound;
  evidence_ = std::move(evidence);
}

void Proof::conclude(Id top) {
  Sum sum(out);
  sum.add(top);
  if (evidence_) evidence_(sum);
  sum.finish();
  clause({});
}

template void Proof::adopt(const Formula<Narrow>&);
template void Proof::adopt(const Formula<Wide>&);

}  // namespace maxdpll::proof
