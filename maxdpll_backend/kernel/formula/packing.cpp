#include "formula/packing.hpp"

#include "params/formula.hpp"

namespace maxdpll {
namespace {

// How a formula divides between a packing and the rest.
struct Census {
  std::int64_t sides = 0, edges = 0;
  int rewarded = 0, rewarded_vertices = 0;
};

template <class W>
Census census_of(const Formula<W>& formula, Meter& meter) {
  const std::vector<Lit> restricted = restricted_literals(formula, meter);
  Census census;
  for (int index = 0; index < formula.clauses.size(); ++index) {
    const Span<Lit> clause = formula.clauses[index];
    meter.spend(4);
    if (clause.size() == 1) {
      ++census.rewarded;
      census.rewarded_vertices += restricted[var_of(clause[0])] == clause[0];
    } else {
      ++(is_edge(formula, index, restricted) ? census.edges : census.sides);
    }
  }
  for (int index = 0; index < formula.groups.size(); ++index) {
    const Span<Lit> group = formula.groups[index];
    census.sides += !is_clique(group, restricted);
    census.edges += group.size() * (group.size() - 1) / 2;
  }
  census.sides += count_of(formula.rows);
  return census;
}

}  // namespace

template <class W>
std::vector<Lit> restricted_literals(const Formula<W>& formula, Meter& meter) {
  std::vector<std::int64_t> counts(2 * static_cast<std::size_t>(formula.variables));
  for (int index = 0; index < formula.clauses.size(); ++index) {
    const Span<Lit> clause = formula.clauses[index];
    meter.spend(4);
    if (clause.size() == 2 && formula.is_hard(index))
      for (Lit literal : clause) counts[negated(literal)] += 2;
  }
  for (int index = 0; index < formula.groups.size(); ++index) {
    for (Lit literal : formula.groups[index]) counts[literal] += 2 * formula.groups[index].size();
    meter.spend(2 * formula.groups[index].size());
  }
  // A tie goes to the literal that is rewarded.
  for (int index = 0; index < formula.clauses.size(); ++index) {
    const Span<Lit> clause = formula.clauses[index];
    if (clause.size() == 1 && counts[clause[0]] > 0) ++counts[clause[0]];
  }
  std::vector<Lit> restricted(formula.variables, kNoLit);
  for (Lit literal = 0; literal < count_of(counts); literal += 2)
    if (counts[literal] + counts[literal + 1] > 0)
      restricted[var_of(literal)] = literal + (counts[literal + 1] > counts[literal]);
  return restricted;
}

template <class W>
bool is_packing(const Formula<W>& formula, Meter& meter) {
  return census_of(formula, meter).sides == 0;
}

template <class W>
bool is_mostly_packing(const Formula<W>& formula, Meter& meter) {
  const Census census = census_of(formula, meter);
  using namespace params::formula;
  const bool has_few_sides = kVariablesPerSide * census.sides <= formula.variables &&
                             kEdgesPerSide * census.sides <= census.edges;
  return census.sides == 0 ||
         (has_few_sides && 5 * census.rewarded_vertices >= kRewardedFifths * census.rewarded &&
          kVariablesPerRewarded * census.rewarded_vertices >= formula.variables);
}

template std::vector<Lit> restricted_literals(const Formula<Narrow>&, Meter&);
template std::vector<Lit> restricted_literals(const Formula<Wide>&, Meter&);
template bool is_packing(const Formula<Narrow>&, Meter&);
template bool is_packing(const Formula<Wide>&, Meter&);
template bool is_mostly_packing(const Formula<Narrow>&, Meter&);
template bool is_mostly_packing(const Formula<Wide>&, Meter&);

}  // namespace maxdpll
