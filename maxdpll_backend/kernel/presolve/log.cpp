#include "presolve/log.hpp"

namespace maxdpll::presolve {

using proof::Id;

Log::Log(proof::Proof& proof, const Stack& stack, const Formula<Wide>& formula, Id link,
         Meter& meter)
    : proof_(proof), stack_(stack), link_(link), meter_(meter) {
  add_cost(rise_, formula, -1);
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

void Log::add_cost(proof::Balance& balance, const Formula<Wide>& formula, int sign) {
  balance.constant += sign * formula.constant;
  for (int index = 0; index < formula.clauses.size(); ++index) {
    if (formula.is_hard(index)) continue;
    meter_.spend(params::proof::kTicksPerFalsity);
    balance.add(cost_literal(formula.clauses[index]), sign * formula.weights[index]);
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

Id Log::add_up(std::initializer_list<Id> more) {
  proof::Sum sum(proof_.out);
  for (const auto& [step, weight] : steps_) sum.add(step, weight);
  for (Id constraint : more) sum.add(constraint);
  return sum.finish();
}

void Log::assume_below(Wide top) {
  const Id below = proof_.below(top);
  proof_.erase(std::exchange(below_, add_up({below, link_})));
}

// The sum of the steps still has terms that are fixed, and those of clauses that were dropped.
Id Log::finish(const Formula<Wide>& formula) {
  if (formula.constant == kHard<Wide>) {
    proof_.clause({});
    return 0;
  }
  add_cost(rise_, formula, 1);
  const Row claim = rise_.at_most(0);
  Id link = link_;
  if (!claim.terms.empty() || claim.bound < 0) {
    add_up({proof_.assume_not(claim)});
    link = proof_.qed();
    if (link_ != 0) link = ((proof_.out << "pol").id(link).id(link_) << "+").end();
  }
  std::vector<Id> spent{below_};
  for (const auto& step : steps_) spent.push_back(step.first);
  proof_.erase(spent);
  return link;
}

}  // namespace maxdpll::presolve
