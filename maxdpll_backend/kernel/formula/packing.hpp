// Tells a packing: a formula that is, up to signs, a search for a heaviest independent set.
#pragma once

#include "formula/formula.hpp"

namespace maxdpll {

// For each variable, the literal that more hard pairs and groups restrict, or kNoLit if none does.
template <class W>
std::vector<Lit> restricted_literals(const Formula<W>& formula, Meter& meter);

template <class W>
inline bool is_edge(const Formula<W>& formula, int index, const std::vector<Lit>& restricted) {
  const Span<Lit> clause = formula.clauses[index];
  return clause.size() == 2 && formula.is_hard(index) &&
         restricted[var_of(clause[0])] == negated(clause[0]) &&
         restricted[var_of(clause[1])] == negated(clause[1]);
}

inline bool is_clique(Span<Lit> group, const std::vector<Lit>& restricted) {
  return std::all_of(group.begin(), group.end(),
                     [&](Lit literal) { return restricted[var_of(literal)] == literal; });
}

template <class W>
bool is_packing(const Formula<W>& formula, Meter& meter);

// Whether side constraints are few, and most of the weights are on the graph.
template <class W>
bool is_mostly_packing(const Formula<W>& formula, Meter& meter);

// The work of listing the neighbours of every vertex, which is at least their number.
template <class W>
std::int64_t listing_work(const Formula<W>& formula) {
  auto work = static_cast<std::int64_t>(formula.clauses.literals().size());
  for (int group = 0; group < formula.groups.size(); ++group)
    work += formula.groups[group].size() * formula.groups[group].size();
  return work;
}

}  // namespace maxdpll
