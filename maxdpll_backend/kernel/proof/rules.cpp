#include "proof/rules.hpp"

namespace maxdpll::proof {

void Rules::write_terms(Span<Lit> literals, Wide coefficient) {
  for (Lit literal : literals)
    (coefficient == 1 ? out << "1" : out << coefficient).literal(literal);
}

Wide Rules::write_terms(const Row& row) {
  for (const auto& [literal, coefficient] : row.terms)
    (out << coefficient).literal(negated(literal));
  return row.total() - row.bound;
}

Writer& Rules::write_degree(Wide degree) {
  if (condition.literal != kNoLit && degree > 0)
    (out << degree).literal(negated(condition.literal));
  return degree == 1 ? out << ">= 1" : out << ">=" << degree;
}

Id Rules::end_with(Hints hints) {
  if (hints) {
    out << ": ~";
    if (condition.earlier != 0) out.id(condition.earlier);
    for (Id hint : *hints)
      if (hint != 0) out.id(hint);
  }
  return out.end();
}

Id Rules::clause(Span<Lit> literals, Hints hints) {
  out << "rup";
  write_terms(literals);
  write_degree(1);
  return end_with(hints);
}

Id Rules::units(Span<Lit> literals) {
  if (literals.empty()) return 0;
  out << "rup";
  write_terms(literals);
  return write_degree(literals.size()).end();
}

Id Rules::star(Lit centre, Span<Lit> others) {
  if (others.empty()) return 0;
  (out << "rup" << others.size()).literal(negated(centre));
  for (Lit other : others) (out << "1").literal(negated(other));
  return write_degree(others.size()).end();
}

// If two held, then none could.
Id Rules::at_most_one(Span<Lit> literals, Hints stars) {
  if (literals.size() < 2) return 0;
  if (literals.size() == 2) return clause({negated(literals[0]), negated(literals[1])}, stars);
  out << "pbc";
  for (Lit literal : literals) (out << "1").literal(negated(literal));
  hints_.assign(1, assume_less_than(literals.size() - 1));
  // The last two are then forced, and clash.
  for (std::size_t at = 2; at < literals.size(); ++at) {
    const Id own[] = {stars ? (*stars)[at] : 0, hints_[0]};
    hints_.push_back(clause({negated(literals[at])}, stars ? Hints({own, own + 2}) : stars));
  }
  if (!stars) return qed();
  std::swap(hints_.front(), hints_.back());
  hints_.push_back((*stars)[0]);
  return qed(Span<Id>(hints_));
}

Id Rules::at_most_one_in_order(std::vector<Lit> literals) {
  std::rotate(literals.begin(), literals.end() - 2, literals.end());
  return at_most_one(literals);
}

Id Rules::add_up(std::initializer_list<Multiple> multiples) {
  Sum sum(out);
  for (const auto& [constraint, factor] : multiples) sum.add(constraint, factor);
  return sum.finish();
}

Id Rules::restate(const Row& row) {
  std::vector<Lit> literals;
  for (const Term& term : row.terms) literals.push_back(term.literal);
  const bool is_count = row.total() == count_of(literals);
  if (is_count && row.bound == 1) return at_most_one(literals);
  out << (is_count && row.bound == count_of(literals) - 1 ? "rup" : "ia");
  return write_unconditionally(row).end();
}

void Rules::tighten(const Row& given) {
  Row light{{}, given.bound};
  std::vector<Var> heavy;
  for (const Term& term : given.terms)
    term.coefficient > given.bound ? heavy.push_back(var_of(term.literal))
                                   : light.terms.push_back(term);
  if (given.bound < 0 || light.total() <= light.bound) return;
  Row tight = light;
  tight.tighten();
  if (heavy.empty() && tight.total() == light.total()) return;
  out << "ia";
  const Id steps[] = {write_unconditionally(given).end(), tightened(out.last(), light, heavy)};
  // The checker finds a constraint quickly only in the form in which it reads one.
  out << "ia";
  (write_unconditionally(tight) << ":").id(steps[1]).end();
  erase({steps, steps + 2});
}

Id Rules::tightened(Id constraint, const Row& row, Span<Var> weakened) {
  Row tight = row;
  tight.tighten();
  const Wide saturated = std::min(row.terms[0].coefficient, row.total() - row.bound);
  (out << "pol").id(constraint);
  for (Var variable : weakened) out.variable(variable) << "w";
  return (out << "s" << saturated / tight.terms[0].coefficient << "d").end();
}

Id Rules::implied(const Row& row, Id premise, Wide factor) {
  add_up({{premise}, {assume_not(row), factor}});
  return qed();
}

Id Rules::assume_not(const Row& claim) {
  out << "pbc";
  return assume_less_than(write_terms(claim));
}

Id Rules::assume_less_than(Wide degree) {
  return negations_.emplace_back(write_degree(degree).text(": subproof\n").count());
}

Id Rules::qed(Hints hints) {
  const Id negation = negations_.back();
  negations_.pop_back();
  if (!hints) return (out << "qed").end();
  clause({}, hints);
  if (condition.literal != kNoLit) (out << "rup >= 1 : ~ -1").id(negation).end();
  return (out << "qed : -1").end();
}

Definition Rules::define(Span<Lit> literals, int least) {
  const Var variable = out.new_variable();
  (out << "red" << least).literal(literal_of(variable, false));
  write_terms(literals);
  (out << ">=" << least << ":").variable(variable) << "-> 0";
  const Id if_true = out.end();
  const int misses = count_of(literals) - least + 1;
  (out << "red" << misses).variable(variable);
  for (Lit literal : literals) (out << "1").literal(negated(literal));
  (out << ">=" << misses << ":").variable(variable) << "-> 1";
  return {literal_of(variable, true), if_true, out.end()};
}

Definition Rules::define(const Row& row) {
  const Lit literal = literal_of(out.new_variable(), true);
  const auto reify = [&](const Row& side, Lit otherwise, std::string_view witness) {
    out << "red";
    const Wide degree = write_terms(side);
    (out << std::max<Wide>(degree, 1)).literal(otherwise) << ">=" << degree << ":";
    return (out.variable(var_of(literal)) << witness).end();
  };
  return {literal, reify(row, negated(literal), "-> 0"), reify(negation_of(row), literal, "-> 1")};
}

void Rules::erase(Span<Id> constraints) {
  bool has_begun = false;
  for (Id constraint : constraints)
    if (constraint != 0) (std::exchange(has_begun, true) ? out : out << "del id").id(constraint);
  if (has_begun) out.text(";\n");
}

Row negation_of(const Row& row) {
  Row other{row.terms, row.total() - row.bound - 1};
  for (Term& term : other.terms) term.literal = negated(term.literal);
  return other;
}

}  // namespace maxdpll::proof
