#include "solvers/cutting_planes/derivation.hpp"

namespace maxdpll::cutting_planes {

Row row_of(const Inequality& inequality) {
  Row row{{}, -inequality.degree};
  for (const auto& [literal, coefficient] : inequality.terms) {
    row.terms.push_back({negated(literal), coefficient});
    row.bound += coefficient;
  }
  return row;
}

void Derivation::push(const Inequality& clause) {
  steps_.push_back({kClause, premises_.size()});
  for (const Summand& term : clause.terms) premises_.push_literal(term.literal);
  premises_.end_clause();
}

void Derivation::drop_fixed(Summand term, bool is_true) {
  if (is_true) return weaken(term.literal, term.coefficient);
  proof::Id& unit = units_[var_of(term.literal)];
  if (unit == 0) unit = proof.clause({negated(term.literal)});
  push(unit);
  add_multiple(term.coefficient);
}

void Derivation::weaken(Lit literal, std::int64_t amount) {
  if (amount == 0) return;
  steps_.push_back({kLiteral, negated(literal)});
  add_multiple(amount);
}

void Derivation::add(std::int64_t factor) {
  if (std::exchange(has_sum_, true)) add_multiple(factor);
}

void Derivation::add_multiple(std::int64_t factor) {
  if (factor > 1) steps_.push_back({kMultiply, factor});
  steps_.push_back({kAdd, 0});
}

proof::Id Derivation::finish() {
  proof::Id result = 0;
  if (has_rows_) {
    std::vector<proof::Id> premises;
    for (int index = 0; index < premises_.size(); ++index)
      premises.push_back(proof.clause(premises_[index]));
    proof::Writer& out = proof.out << "pol";
    for (const auto [kind, value] : steps_) {
      if (kind == kConstraint || kind == kClause) out.id(kind == kClause ? premises[value] : value);
      if (kind == kLiteral) out.literal(static_cast<Lit>(value));
      if (kind == kMultiply || kind == kDivide) out << value << (kind == kDivide ? "d" : "*");
      if (kind == kSaturate || kind == kAdd) out << (kind == kAdd ? "+" : "s");
    }
    result = out.end();
    proof.erase(premises);
  }
  steps_.clear();
  premises_.truncate(0);
  has_rows_ = has_sum_ = false;
  return result;
}

proof::Id Derivation::derive_probed(const Inequality& found) {
  std::vector<Lit> members;
  for (const Summand& term : found.terms) members.push_back(negated(term.literal));
  return members.size() > 1 ? proof.at_most_one_in_order(std::move(members)) : 0;
}

}  // namespace maxdpll::cutting_planes
