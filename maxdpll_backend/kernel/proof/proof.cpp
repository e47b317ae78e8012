#include "proof/proof.hpp"

namespace maxdpll::proof {

namespace {

bool needs_falsity(const Formula<Wide>& formula, int clause) {
  return formula.clauses[clause].size() > 1 && !formula.is_hard(clause);
}

std::deque<Definition> falsities_in(Proof& outer, Span<Var> variables, const Formula<Wide>& formula,
                                    Meter& meter) {
  std::deque<Definition> falsities;
  std::vector<Lit> clause;
  for (int index = 0; index < formula.clauses.size(); ++index) {
    if (!needs_falsity(formula, index)) continue;
    meter.spend(params::proof::kTicksPerFalsity);
    clause.clear();
    for (Lit literal : formula.clauses[index])
      clause.push_back(literal_of(variables[var_of(literal)], is_positive(literal)));
    falsities.push_back(outer.falsity(clause));
  }
  return falsities;
}

std::vector<Var> joined(Span<Var> variables, const std::deque<Definition>& falsities) {
  std::vector<Var> all(variables.begin(), variables.end());
  for (const Definition& each : falsities) all.push_back(var_of(each.literal));
  return all;
}

}  // namespace

Wide bound_of(const Proof& proof) { return proof.bound(); }

Proof::Proof(Proof& outer, Span<Var> variables, const Formula<Wide>& formula, Meter& meter)
    : Proof(outer, variables, formula, falsities_in(outer, variables, formula, meter), meter) {}

Proof::Proof(Proof& outer, Span<Var> variables, const Formula<Wide>& formula,
             std::deque<Definition> falsities, Meter& meter)
    : Rules(outer, joined(variables, falsities)),
      is_commented(outer.is_commented),
      variables_(formula.variables),
      falsities_(std::move(falsities)),
      places_(variables_, falsities_.size(), unwatched_),
      bound_(formula.constant) {
  for (int index = 0, place = 0; index < formula.clauses.size(); ++index) {
    if (!needs_falsity(formula, index)) continue;
    meter.spend(params::proof::kTicksPerFalsity);
    falsities_[place].literal = literal_of(variables_ + place, true);
    places_.add(formula.clauses[index], ++place);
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
  if (const Definition* const found = find_falsity(clause)) return *found;
  places_.add(clause, falsities_.size() + 1);
  return falsities_.emplace_back(define_falsity(clause));
}

const Definition* Proof::find_falsity(Span<Lit> clause) {
  const Narrow place = places_.weight_of(clause);
  return place == 0 ? nullptr : &falsities_[place - 1];
}

Lit Proof::cost_literal(Span<Lit> literals) {
  if (literals.size() == 1) return negated(literals[0]);
  if (const Definition* const found = find_falsity(literals)) return found->literal;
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
                                          const Formula<Wide>& formula, Id link, Meter& meter) {
  const auto inner = std::make_shared<Proof>(outer, variables, formula, meter);
  inner->state_top = [&outer, link, last = Id{0}](Wide top) mutable {
    const Id below = outer.below(top);
    if (link == 0) return below;
    outer.erase(std::exchange(last, outer.add_up({{below}, {link}})));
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
