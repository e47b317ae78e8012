// If flipping every variable changes no model's cost, as in max-cut, any one variable can be fixed.
#include <set>

#include "presolve/rules.hpp"

namespace maxdpll::presolve {
namespace {

bool is_quadratic(Workspace& space, int clause) {
  return !space.is_hard(clause) && space.literals(clause).size() == 2;
}

// In signs, the soft unit and binary clauses are a polynomial of degree two, which is even if it
// has no linear term. That holds however the polynomial is cut into clauses.
bool has_no_linear_term(Workspace& space) {
  std::vector<Wide> pull(space.variables());
  const auto add = [&](Lit literal, Wide weight) {
    pull[var_of(literal)] += is_positive(literal) ? weight : -weight;
  };
  for (Lit literal = 0; literal < 2 * space.variables(); ++literal)
    add(literal, 2 * space.usage(literal).unit_weight);
  for (int clause = 0; clause < space.clauses(); ++clause)
    if (space.weight(clause) > 0 && is_quadratic(space, clause))
      for (Lit literal : space.literals(clause)) add(literal, space.weight(clause));
  return std::all_of(pull.begin(), pull.end(), [](Wide each) { return each == 0; });
}

bool others_come_in_mirror_pairs(Workspace& space) {
  FormulaBuilder<Wide> index(space.variables(), 0, space.meter);
  std::vector<int> others;
  for (int clause = 0; clause < space.clauses(); ++clause) {
    if (space.weight(clause) == 0 || is_quadratic(space, clause)) continue;
    index.add(space.literals(clause), space.weight(clause));
    others.push_back(clause);
  }
  std::vector<Lit> mirror;
  return std::all_of(others.begin(), others.end(), [&](int clause) {
    mirror.clear();
    for (Lit literal : space.literals(clause)) mirror.push_back(negated(literal));
    return index.weight_of(mirror) == index.weight_of(space.literals(clause));
  });
}

bool rows_come_in_mirror_pairs(Workspace& space) {
  using Key = std::pair<std::vector<std::pair<Lit, Wide>>, Wide>;
  std::set<Key> rows, mirrors;
  for (int index = 0; index < space.rows(); ++index) {
    const Row row = space.row(index);
    for (const Lit flip : {0, 1}) {
      Key key{{}, row.bound};
      for (const Term& term : row.terms)
        key.first.emplace_back(term.literal ^ flip, term.coefficient);
      std::sort(key.first.begin(), key.first.end());
      (flip ? mirrors : rows).insert(std::move(key));
    }
    space.meter.spend(100 * row.terms.size());
  }
  return rows == mirrors;
}

}  // namespace

int break_symmetry(Workspace& space) {
  Var busiest = -1;
  for (Var variable = 0; variable < space.variables(); ++variable) {
    if (!space.is_open(variable)) continue;
    space.meter.spend(10);
    const Usage both = space.usage_of(variable);
    const Usage& positive = space.usage(literal_of(variable, true));
    if (both.rows != 2 * positive.rows || both.hard != 2 * positive.hard) return 0;
    if (busiest < 0 || both.soft_weight > space.usage_of(busiest).soft_weight) busiest = variable;
  }
  if (busiest < 0 || !has_no_linear_term(space) || !others_come_in_mirror_pairs(space) ||
      !rows_come_in_mirror_pairs(space))
    return 0;
  if (space.known && !space.known.model[busiest])
    for (Var variable = 0; variable < space.variables(); ++variable)
      space.known.model[variable] ^= space.is_open(variable);
  space.fix(literal_of(busiest, true));
  return 1;
}

}  // namespace maxdpll::presolve
