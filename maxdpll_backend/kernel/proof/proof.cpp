#include "proof/proof.hpp"

namespace maxdpll::proof {

namespace {

bool needs_falsity(const Formula<Wide>& formula, int clause) {
  return formula.clauses[clause].size() > 1 && !formula.is_hard(clause);
}

std::vector<Definition> falsities_in(Proof& outer, Span<Var> variables,
                                     const Formula<Wide>& formula) {
  std::vector<Definition> falsities;
  std::vector<Lit> clause;
  for (int index = 0; index < formula.clauses.size(); ++index) {
    if (!needs_falsity(formula, index)) continue;
    clause.clear();
    for (Lit literal : formula.clauses[index])
      clause.push_back(literal_of(variables[var_of(literal)], is_positive(literal)));
    falsities.push_back(outer.falsity(clause));
  }
  return falsities;
}

std::vector<Var> joined(Span<Var> variables, const std::vector<Definition>& falsities) {
  std::vector<Var> all(variables.begin(), variables.end());
  for (const Definition& each : falsities) all.push_back(var_of(each.literal));
  return all;
}

}  // namespace

Wide bound_of(const Proof& proof) { return proof.bound(); }

Proof::Proof(Proof& outer, Span<Var> variables, const Formula<Wide>& formula)
    : Proof(outer, variables, formula, falsities_in(outer, variables, formula)) {}

Proof::Proof(Proof& outer, Span<Var> variables, const Formula<Wide>& formula,
             const std::vector<Definition>& falsities)
    : Rules(outer, joined(variables, falsities)),
      is_commented(outer.is_commented),
      variables_(formula.variables),
      bound_(formula.constant) {
  for (int index = 0, place = 0; index < formula.clauses.size(); ++index) {
    if (!needs_falsity(formula, index)) continue;
    Definition own = falsities[place];
    own.literal = literal_of(variables_ + place++, true);
    falsities_.try_emplace({formula.clauses[index].begin(), formula.clauses[index].end()}, own);
  }
  if (formula.constant < kHard<Wide>)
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

Lit Proof::cost_literal(Span<Lit> literals) {
  if (literals.size() == 1) return negated(literals[0]);
  std::vector<Lit> clause(literals.begin(), literals.end());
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
  evidence_ = std::move(evidence);
  bound_ = new_bound;
  if (ceiling_ <= bound_ && bound_ < kHard<Wide>) {
    // The outer formula may cost more than this one can, so its top would not do.
    contradict(0);
    return refute();
  }
  if (on_shown) on_shown(bound_, std::exchange(evidence_, nullptr));
}

// That the outer cost reaches the ceiling says nothing against this formula.
void Proof::inherit(Wide outer_bound) {
  bound_ = std::max(bound_,
                    outer_bound == kHard<Wide> ? outer_bound : std::min(outer_bound, ceiling_ - 1));
}

void Proof::contradict(Id top) {
  Sum sum(out);
  sum.add(top);
  if (evidence_) evidence_(sum);
  sum.finish();
}

std::shared_ptr<Proof> proof_of_rewritten(Proof& outer, Span<Var> variables,
                                          const Formula<Wide>& formula, Id link) {
  const auto inner = std::make_shared<Proof>(outer, variables, formula);
  inner->state_top = [&outer, link, last = Id{0}](Wide top) mutable {
    const Id below = outer.below(top);
    if (link == 0) return below;
    Sum sum(outer.out);
    sum.add(below);
    sum.add(link);
    outer.erase(std::exchange(last, sum.finish()));
    return last;
  };
  inner->on_shown = [&outer, link](Wide bound, Proof::Evidence evidence) {
    outer.show(bound, [link, evidence = std::move(evidence)](Sum& sum) {
      sum.add(link);
      if (evidence) evidence(sum);
    });
  };
  inner->on_shown(formula.constant, nullptr);
  inner->inherit(outer.bound());
  return inner;
}

}  // namespace maxdpll::proof
