#include "presolve/log.hpp"

namespace maxdpll::presolve {

using proof::Id;

Log::Log(proof::Proof& proof, const Stack& stack, const Formula<Wide>& formula, Ties ties,
         Meter& meter)
    : proof_(proof), stack_(stack), ties_(std::move(ties)), meter_(meter) {
  if (ties_.stand_ins.empty()) ties_.stand_ins = stack.inputs();
  add_cost(formula, -1);
}

Log::Clause& Log::outer(Span<Lit> clause) {
  outer_.clear();
  for (Lit literal : clause) outer_.push_back(outer(literal));
  return outer_;
}

Row Log::outer(Row row) const {
  for (Term& term : row.terms) term.literal = outer(term.literal);
  return row;
}

void Log::add_cost(const Formula<Wide>& formula, int sign) {
  rise_.constant += sign * formula.constant;
  for (int index = 0; index < formula.clauses.size(); ++index) {
    if (formula.is_hard(index)) continue;
    meter_.spend(params::proof::kTicksPerFalsity);
    rise_.add(cost_literal(formula.clauses[index]), sign * formula.weights[index]);
  }
}

void Log::derive(const Row& row, const Row& premise, const Row& with_aliases) {
  // Propagation alone restates an at-most-one.
  if (premise.bound == 1 && premise.total() == count_of(premise.terms)) return;
  const Id whole = proof_.restate(outer(premise));
  const Id negation = proof_.assume_not(outer(row));
  std::vector<std::pair<Id, Wide>> equivalences;
  for (std::size_t at = 0; at < row.terms.size(); ++at)
    if (const auto [literal, coefficient] = with_aliases.terms[at];
        literal != row.terms[at].literal)
      equivalences.emplace_back(
          proof_.clause({outer(literal), negated(outer(row.terms[at].literal))}), coefficient);
  proof::Sum sum(proof_.out);
  sum.add(whole);
  sum.add(negation);
  for (const auto& [equivalence, coefficient] : equivalences) sum.add(equivalence, coefficient);
  sum.finish();
  proof_.qed();
  proof_.erase(whole);
}

void Log::shorten(Span<Lit> clause, Span<Lit> kept, Wide weight) {
  Clause step{cost_literal(clause), negated(cost_literal(kept))};
  for (Lit literal : clause)
    if (!std::binary_search(kept.begin(), kept.end(), literal)) step.push_back(outer(literal));
  steps_.emplace_back(proof_.clause(step), weight);
}

void Log::substitute(Span<Lit> clause, const std::vector<Clause>& pieces, Wide weight) {
  if (pieces.empty()) return;
  Clause exclusive{negated(cost_literal(clause))};
  for (const Clause& piece : pieces) exclusive.push_back(cost_literal(piece));
  steps_.emplace_back(proof_.at_most_one(exclusive), weight);
}

void Log::substitute(const Weighted& clauses, const Weighted& others, const ClauseList& cases) {
  proof::Balance rise;
  for (const auto& [clause, weight] : clauses) rise.add(cost_literal(clause), -weight);
  for (const auto& [clause, weight] : others)
    clause.empty() ? void(rise.constant += weight) : rise.add(cost_literal(clause), weight);
  const Row claim = rise.at_most(0);
  if (claim.total() <= claim.bound) return;
  proof_.assume_not(claim);
  for (int index = 0; index < cases.size(); ++index) derive(cases[index]);
  steps_.emplace_back(proof_.qed(), 1);
}

void Log::repair(Lit literal, const std::vector<Clause>& repaired, const Weighted& others) {
  Clause payers, before;
  for (const Clause& clause : repaired) payers.push_back(cost_literal(clause));
  for (const auto& [clause, weight] : others) before.push_back(cost_literal(clause));
  Clause reasons = payers;
  reasons.push_back(outer(literal));
  // The new variable has the old one's sign.
  for (Lit& reason : reasons) reason ^= !is_positive(literal);
  const Lit defined = proof_.define(reasons, is_positive(literal) ? 1 : count_of(reasons)).literal;
  ties_.stand_ins[stack_.inputs()[var_of(literal)]] = var_of(defined);
  for (std::size_t at = 0; at < others.size(); ++at) {
    const auto& [clause, weight] = others[at];
    Clause step = std::count(clause.begin(), clause.end(), literal) > 0 ? Clause() : payers;
    step.insert(step.end(), {before[at], negated(cost_literal(clause))});
    steps_.emplace_back(proof_.clause(step), weight);
  }
}

Id Log::add_up(std::initializer_list<Id> more) {
  proof::Sum sum(proof_.out);
  for (const auto& [step, weight] : steps_) sum.add(step, weight);
  for (Id constraint : more) sum.add(constraint);
  return sum.finish();
}

void Log::assume_below(Wide top) {
  const Id below = proof_.below(top);
  proof_.erase(std::exchange(below_, add_up({below, ties_.link})));
}

// The sum of the steps still has terms that are fixed, and those of clauses that were dropped.
void Log::link_to(const Formula<Wide>& formula) {
  add_cost(formula, 1);
  if (const Row claim = rise_.at_most(0); !claim.terms.empty() || claim.bound < 0) {
    add_up({proof_.assume_not(claim)});
    const Id earlier = std::exchange(ties_.link, proof_.qed());
    if (earlier != 0) ties_.link = proof_.add_up({{ties_.link}, {earlier}});
  }
  std::vector<Id> spent{below_};
  for (const auto& step : steps_) spent.push_back(step.first);
  proof_.erase(spent);
}

std::shared_ptr<proof::Proof> Log::finish(const Formula<Wide>& formula) {
  formula.constant == kHard<Wide> ? proof_.refute() : link_to(formula);
  std::vector<Var> variables;
  for (Var input : stack_.inputs()) variables.push_back(ties_.stand_ins[input]);
  return proof_of_rewritten(proof_, variables, formula, ties_.link, meter_);
}

}  // namespace maxdpll::presolve
