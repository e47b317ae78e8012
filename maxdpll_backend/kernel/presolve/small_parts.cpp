// An independent part of a few variables is solved by trying every assignment, which is quicker
// than setting up a search for it.
#include "params/presolve.hpp"
#include "presolve/pair_table.hpp"
#include "presolve/rules.hpp"

namespace maxdpll::presolve {
namespace {

// Bit i of an assignment is the value of members[i].
void solve(Workspace& space, const std::vector<Var>& members) {
  std::vector<Wide> costs(std::size_t{1} << members.size());
  const auto charge = [&](Span<Lit> literals, Wide weight) {
    int named = 0, falsifying = 0;
    for (Lit literal : literals) {
      const int bit =
          1 << (std::find(members.begin(), members.end(), var_of(literal)) - members.begin());
      named |= bit;
      falsifying |= is_positive(literal) ? 0 : bit;
    }
    for (int values = 0; values < count_of(costs); ++values)
      if ((values & named) == falsifying) costs[values] = capped_sum(costs[values], weight);
    space.meter.spend(costs.size());
  };
  std::vector<int> clauses;
  for (Var variable : members) {
    for (Lit literal : {literal_of(variable, true), literal_of(variable, false)}) {
      charge({&literal, &literal + 1}, space.usage(literal).unit_weight);
      clauses.clear();
      space.list_clauses_with(literal, clauses);
      for (int clause : clauses)
        if (space.literals(clause)[0] == literal)
          charge(space.literals(clause), space.weight(clause));
    }
  }
  const auto best = std::min_element(costs.begin(), costs.end()) - costs.begin();
  PairTable table;
  table.costs[0] = costs[best];
  if (!table.is_logged(space, members)) return;
  for (int i = 0; i < count_of(members); ++i) {
    space.stack.push_true(literal_of(members[i], best >> i & 1));
    space.eliminate(members[i]);
  }
  table.add_to(space);
}

}  // namespace

int solve_small_parts(Workspace& space) {
  const auto is_thin = [](const Usage& a, const Usage& b) {
    return a.clauses() + b.clauses() <= kClausesPerSmallVariable * kLargestSmallPart;
  };
  if (!space.has_variable(is_thin)) return 0;
  DisjointSets parts = space.parts();
  const std::vector<Var> open = space.take_all();
  std::vector<int> sizes(space.variables());
  for (Var variable : open) {
    int& size = sizes[parts.find(variable)];
    size = space.usage_of(variable).rows > 0 ? kLargestSmallPart + 1 : size + 1;
  }
  std::map<int, std::vector<Var>> unfinished;
  int solved = 0;
  for (Var variable : open) {
    const int part = parts.find(variable);
    space.meter.spend(10);
    // A whole formula is left to the method that the caller chose.
    if (sizes[part] > kLargestSmallPart || sizes[part] == count_of(open)) continue;
    std::vector<Var>& members = unfinished[part];
    members.push_back(variable);
    if (count_of(members) < sizes[part]) continue;
    solve(space, members);
    unfinished.erase(part);
    ++solved;
  }
  return solved;
}

}  // namespace maxdpll::presolve
