// Literals that imply each other through hard binary clauses become one. They are the strongly
// connected components of the implication graph (Aspvall, Plass and Tarjan).
#include "presolve/log.hpp"
#include "presolve/rules.hpp"

namespace maxdpll::presolve {
namespace {

// Only a variable that hard clauses hold in both signs can lie on a cycle.
ClauseList cyclic_pairs(Workspace& space) {
  const auto has_both_signs = [&](Lit literal) { return space.usage(negated(literal)).hard > 0; };
  ClauseList pairs;
  for (int clause = 0; clause < space.clauses(); ++clause) {
    if (!space.is_hard(clause)) continue;
    const Span<Lit> pair = space.literals(clause);
    if (pair.size() == 2 && has_both_signs(pair[0]) && has_both_signs(pair[1])) pairs.add(pair);
  }
  return pairs;
}

// For each literal, the least of its component. Tarjan's algorithm, with an explicit stack.
std::vector<Lit> representatives(const ClauseList& pairs, int variables, Meter& meter) {
  struct Visit {
    Lit literal;
    int next_pair, place;
  };
  const Occurrences pairs_with(pairs, variables, meter);
  std::vector<Lit> least(2 * static_cast<std::size_t>(variables), kNoLit), unplaced;
  constexpr int kUnvisited = -1;
  std::vector<int> low(least.size(),
                       kUnvisited);  // the earliest place in `unplaced` that it reaches
  std::vector<Visit> path;
  const auto enter = [&](Lit literal) {
    low[literal] = count_of(unplaced);
    path.push_back({literal, 0, count_of(unplaced)});
    unplaced.push_back(literal);
  };
  for (Lit root = 0; root < count_of(least); ++root) {
    if (low[root] == kUnvisited) enter(root);
    while (!path.empty()) {
      meter.spend(10);
      Visit& visit = path.back();
      const Lit literal = visit.literal;
      if (const Span<int> edges = pairs_with[negated(literal)]; visit.next_pair < count_of(edges)) {
        const Span<Lit> pair = pairs[edges[visit.next_pair]];
        const Lit implied = pair[0] ^ pair[1] ^ negated(literal);
        if (low[implied] == kUnvisited) {
          enter(implied);
          continue;
        }
        if (least[implied] == kNoLit) low[literal] = std::min(low[literal], low[implied]);
        ++visit.next_pair;
        continue;
      }
      if (low[literal] == visit.place) {
        const Lit chosen = *std::min_element(unplaced.begin() + visit.place, unplaced.end());
        for (; count_of(unplaced) > visit.place; unplaced.pop_back())
          least[unplaced.back()] = chosen;
      }
      path.pop_back();
    }
  }
  return least;
}

// A row names no variable twice, so of its variables that are equivalent only one is replaced.
void spare_those_that_share_a_row(Workspace& space, std::vector<Lit>& least) {
  std::vector<int> last_row(space.variables(), -1);
  for (int index = 0; index < space.rows(); ++index) {
    const Row row = space.row(index);
    for (const Term& term : row.terms) last_row[var_of(term.literal)] = index;
    for (const Term& term : row.terms) {
      const Lit literal = term.literal;
      if (std::exchange(last_row[var_of(least[literal])], index) != index) continue;
      least[literal] = literal;
      least[negated(literal)] = negated(literal);
    }
  }
}

}  // namespace

int merge_equivalent(Workspace& space) {
  if (!space.has_variable([](const Usage& a, const Usage& b) { return a.hard > 0 && b.hard > 0; }))
    return 0;
  const ClauseList pairs = cyclic_pairs(space);
  if (pairs.empty()) return 0;
  std::vector<Lit> least = representatives(pairs, space.variables(), space.meter);
  for (Lit literal = 0; literal < count_of(least); literal += 2) {
    if (least[literal] != least[negated(literal)]) continue;
    if (space.log) space.log->derive({&literal, &literal + 1});
    space.add({}, kHardWeight);
    return 0;
  }
  spare_those_that_share_a_row(space, least);
  const auto is_replaced = [&](Lit literal) { return least[literal] != literal; };
  std::vector<Lit> replaced;
  for (Lit literal = 0; literal < count_of(least); literal += 2)
    if (is_replaced(literal)) replaced.push_back(literal);
  if (replaced.empty()) return 0;

  for (int index = 0, rows = space.rows(); index < rows; ++index) {
    Row row = space.row(index);
    bool is_changed = false;
    for (Term& term : row.terms)
      is_changed |= is_replaced(std::exchange(term.literal, least[term.literal]));
    if (!is_changed) continue;
    if (space.log) {
      space.log->derive(row, space.whole_row(index), space.row(index));
      space.log->tighten(row);
    }
    space.remove_row(index);
    space.add_row(std::move(row));
  }
  std::vector<Lit> rewritten;
  for (int clause = 0, clauses = space.clauses(); clause < clauses; ++clause) {
    const Wide weight = space.weight(clause);
    if (weight == 0) continue;
    const Span<Lit> literals = space.literals(clause);
    if (std::none_of(literals.begin(), literals.end(), is_replaced)) continue;
    rewritten.clear();
    for (Lit literal : literals) rewritten.push_back(least[literal]);
    if (space.log && weight != kHardWeight) space.log->substitute(literals, {rewritten}, weight);
    space.remove(clause);
    space.add(rewritten, weight);
  }
  for (Lit positive : replaced) {
    const Wide units[] = {space.usage(positive).unit_weight,
                          space.usage(negated(positive)).unit_weight};
    space.eliminate(var_of(positive));
    for (Lit literal : {positive, negated(positive)}) {
      const Wide weight = units[literal - positive];
      if (space.log && weight > 0)
        space.log->substitute({&literal, &literal + 1}, {{least[literal]}}, weight);
      space.add({least[literal]}, weight);
      space.stack.push_witness(literal, {&least[negated(literal)], &least[negated(literal)] + 1});
    }
  }
  space.propagate();
  return count_of(replaced);
}

}  // namespace maxdpll::presolve
