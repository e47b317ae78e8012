// Where some soft clauses far outweigh the rest, a model that satisfies them all gives a top that
// hardens them. It is sought before any search, since heavy clauses often spell out definitions
// and encodings, which the other rules know only as hard clauses.
#include <array>

#include "base/magnitudes.hpp"
#include "presolve/rules.hpp"
#include "presolve/small_solver.hpp"

namespace maxdpll::presolve {
namespace {

constexpr int kFewestBitsApart = 3;
constexpr Ticks kTicksPerLiteral = 100;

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
  for_each_clause(space, [&](Span<Lit>, Wide weight) { is_used[top_bit(weight)] = true; });
  std::vector<Wide> thresholds;
  for (int bit = 0, previous = -1; bit < top_bit(kHardWeight); ++bit) {
    if (!is_used[bit]) continue;
    if (previous >= 0 && bit - previous >= kFewestBitsApart) thresholds.push_back(Wide{1} << bit);
    previous = bit;
  }
  return thresholds;
}

// The cost of some model that satisfies every clause this heavy, or kHardWeight if none was found.
Wide cost_with_hard(Workspace& space, Wide threshold) {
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
  if (solver.solve({}, 20'000 + kTicksPerLiteral * heavy.literals().size()) != Answer::kModel)
    return kHardWeight;
  const Model& model = solver.model();
  for (int index = 0; index < space.rows(); ++index)
    if (const Row row = space.row(index); !row.is_met_by(model)) return kHardWeight;
  Wide cost = space.constant();
  for_each_clause(space, [&](Span<Lit> literals, Wide weight) {
    if (std::none_of(literals.begin(), literals.end(),
                     [&](Lit each) { return holds(model, each); }))
      cost = capped_sum(cost, weight);
  });
  return cost;
}

}  // namespace

int harden_stratum(Workspace& space) {
  constexpr int kMostTries = 3;
  const std::vector<Wide> thresholds = thresholds_of(space);
  for (int tried = 0; tried < std::min(count_of(thresholds), kMostTries); ++tried) {
    const Wide cost = cost_with_hard(space, thresholds[tried]);
    if (cost >= kHardWeight) continue;
    // That model is not kept, so those of its cost must stay.
    space.top = std::min(space.top, cost + 1);
    return harden_by_top(space);
  }
  return 0;
}

}  // namespace maxdpll::presolve
