// Gives the engine a formula's hard part, with the clauses that define the objective's variables.
#pragma once

#include "formula/formula.hpp"
#include "sat/engine.hpp"

namespace maxdpll::maxcdcl {

// As clauses, each once, and without those that the formula has already.
template <class W>
ClauseList pairs_of_small_groups(const Formula<W>& formula, Meter& meter) {
  ClauseList pairs;
  if (formula.groups.empty()) return pairs;
  FormulaBuilder<W> builder(formula.variables, formula.groups.literals().size(), meter);
  int given = 0;
  for (int clause = 0; clause < formula.clauses.size(); ++clause) {
    if (!formula.is_hard(clause) || formula.clauses[clause].size() != 2) continue;
    builder.add(formula.clauses[clause], kHard<W>);
    ++given;
  }
  for (int index = 0; index < formula.groups.size(); ++index) {
    const Span<Lit> group = formula.groups[index];
    if (count_of(group) > kLargestPairwise) continue;
    for (const Lit* first = group.begin(); first != group.end(); ++first)
      for (const Lit* second = first + 1; second != group.end(); ++second)
        builder.add({negated(*first), negated(*second)}, kHard<W>);
  }
  const ClauseList all = builder.finish().clauses;
  for (int index = given; index < all.size(); ++index) pairs.add(all[index]);
  return pairs;
}

// The k-th soft clause of two or more literals is true just when variable `formula.variables + k`
// is.
template <class W, class Visit>
void for_each_relaxed_clause(const Formula<W>& formula, const ClauseList& pairs, Visit visit) {
  std::vector<Lit> relaxed;
  Var next = formula.variables;
  for (int clause = 0; clause < formula.clauses.size(); ++clause) {
    const Span<Lit> literals = formula.clauses[clause];
    if (formula.is_hard(clause)) {
      visit(literals);
    } else if (literals.size() > 1) {
      const Lit satisfied = literal_of(next++, true);
      relaxed.assign(literals.begin(), literals.end());
      relaxed.push_back(negated(satisfied));
      visit(Span<Lit>(relaxed));
      for (Lit literal : literals) {
        const Lit pair[] = {negated(literal), satisfied};
        visit(Span<Lit>(pair, pair + 2));
      }
    }
  }
  for (int pair = 0; pair < pairs.size(); ++pair) visit(pairs[pair]);
}

template <class W>
sat::Engine engine_for(const Formula<W>& formula, const ClauseList& pairs, int variables,
                       Meter& meter) {
  sat::Engine engine;
  engine.grow(variables);
  const auto for_each_clause = [&](auto visit) {
    for_each_relaxed_clause(formula, pairs, [&](Span<Lit> clause) {
      visit(clause);
      meter.spend(10 + 12 * engine.slowdown() * clause.size() + engine.take_ticks());
    });
  };
  engine.add_short_clauses(sat::ShortClauses(variables, for_each_clause));
  for_each_clause([&](Span<Lit> clause) {
    if (!sat::ShortClauses::takes(clause)) engine.add_clause(clause);
  });
  const auto add_row = [&](Row row) {
    engine.add_row(std::move(row));
    meter.spend(engine.take_ticks());
  };
  for (const Row& row : formula.rows) add_row(row);
  for (int index = 0; index < formula.groups.size(); ++index)
    if (count_of(formula.groups[index]) > kLargestPairwise)
      add_row(Row::counting(formula.groups[index], 1));
  return engine;
}

}  // namespace maxdpll::maxcdcl
