// Where some soft clauses far outweigh the rest, a model that satisfies them all shows that they
// are hard. It is sought before any search, since heavy clauses often spell out definitions
// and encodings, which the other rules know only as hard clauses.
#include <array>
#include <optional>

#include "params/presolve.hpp"
#include "presolve/rules.hpp"
#include "presolve/small_solver.hpp"
#include "util/magnitudes.hpp"

namespace maxdpll::presolve {
namespace {

template <class Visit>
void for_each_clause(Workspace& space, Visit visit) {
  for (int clause = 0; clause < space.clauses(); ++clause)
    if (space.weight(clause) > 0) visit(space.literals(clause), space.weight(clause));
  for (Lit literal = 0; literal < 2 * space.variables(); ++literal) {
    const Wide weight = space.usage(literal).unit_weight;
    if (weight > 0) visit(Span<Lit>(&literal, &literal + 1), weight);
    space.meter.spend(3);
  }
}

// The least weight of each stratum but the lightest, from light to heavy.
std::vector<Wide> thresholds_of(Workspace& space) {
  std::array<bool, 128> is_used{};
  const auto note = [&](Wide weight) {
    if (weight > 0) is_used[top_bit(weight)] = true;
    space.meter.spend(2);
  };
  for (int clause = 0; clause < space.clauses(); ++clause) note(space.weight(clause));
  for (Lit literal = 0; literal < 2 * space.variables(); ++literal)
    note(space.usage(literal).unit_weight);
  std::vector<Wide> thresholds;
  for (int bit = 0, previous = -1; bit < top_bit(kHardWeight); ++bit) {
    if (!is_used[bit]) continue;
    if (previous >= 0 && bit - previous >= kFewestBitsApart) thresholds.push_back(Wide{1} << bit);
    previous = bit;
  }
  return thresholds;
}

// One that satisfies every clause this heavy, if a short search finds it.
std::optional<Model> model_with_hard(Workspace& space, Wide threshold) {
  // In a packing, two heavy units nearly always exclude each other, which is quick to see.
  const auto is_barred = [&](Lit literal) {
    return space.usage(negated(literal)).unit_weight >= threshold;
  };
  for (int clause = 0; clause < space.clauses(); ++clause) {
    if (!space.is_hard(clause)) continue;
    const Span<Lit> literals = space.literals(clause);
    if (std::all_of(literals.begin(), literals.end(), is_barred)) return std::nullopt;
  }
  ClauseList heavy;
  for_each_clause(space, [&](Span<Lit> literals, Wide weight) {
    if (weight >= threshold) heavy.add(literals);
  });
  SmallSolver solver(heavy, space.variables(), space.meter);
  for (Lit literal = 0; literal < 2 * space.variables(); ++literal) {
    const Usage &own = space.usage(literal), &other = space.usage(negated(literal));
    if (own.rows != other.rows ? own.rows > other.rows : own.unit_weight > 0)
      solver.prefer(literal);
  }
  if (solver.solve({}, kLeastStratumEffort + kStratumEffortPerLiteral * heavy.literals().size()) !=
      Answer::kModel)
    return std::nullopt;
  for (int index = 0; index < space.rows(); ++index)
    if (!space.row(index).is_met_by(solver.model())) return std::nullopt;
  return solver.model();
}

// An optimum pays no more in any independent part than this model does.
int harden_beyond(Workspace& space, const Model& model) {
  DisjointSets parts = space.parts();
  std::vector<Wide> costs(space.variables());
  for_each_clause(space, [&](Span<Lit> literals, Wide weight) {
    if (std::none_of(literals.begin(), literals.end(),
                     [&](Lit each) { return holds(model, each); }))
      costs[parts.find(var_of(literals[0]))] += weight;
  });
  // A proof has only one top for them all.
  if (space.log)
    std::fill(costs.begin(), costs.end(), std::accumulate(costs.begin(), costs.end(), Wide{0}));
  return harden_from(space, [&](Lit literal) { return costs[parts.find(var_of(literal))] + 1; });
}

}  // namespace

int harden_stratum(Workspace& space) {
  const std::vector<Wide> thresholds = thresholds_of(space);
  for (int tried = 0; tried < std::min(count_of(thresholds), kMostStrataTried); ++tried)
    if (const auto model = model_with_hard(space, thresholds[tried]))
      return harden_beyond(space, *model);
  return 0;
}

}  // namespace maxdpll::presolve
