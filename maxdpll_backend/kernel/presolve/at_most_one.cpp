// Shows that a block says "at most one", whatever its encoding, by trying each input alone and
// refuting each pair. Unit propagation refutes most (Biere, Le Berre, Lonca and Manthey).
#include "params/presolve.hpp"
#include "presolve/block.hpp"
#include "presolve/small_solver.hpp"

namespace maxdpll::presolve {
namespace {

// For each input the literal that the clauses restrict. Where they hold both, as a ladder's do, it
// is the one that decides the other inputs.
std::optional<std::vector<Lit>> counted_literals(const Block& block, SmallSolver& solver,
                                                 Ticks deadline, const Meter& meter) {
  std::vector<Lit> literals(block.inputs, kNoLit);
  const auto is_input = [&](Lit literal) { return var_of(literal) < block.inputs; };
  const auto sets_most_inputs = [&](Lit literal) {
    return solver.propagates({literal}) &&
           2 * std::count_if(solver.trail().begin(), solver.trail().end(), is_input) > block.inputs;
  };
  for (Var input = 0; input < block.inputs; ++input) {
    if (literals[input] != kNoLit) continue;
    const Lit positive = literal_of(input, true), negative = negated(positive);
    if (solver.occurrences(positive) == 0 || solver.occurrences(negative) == 0) {
      literals[input] = solver.occurrences(positive) == 0 ? positive : negative;
      continue;
    }
    if (meter.spent() > deadline) return std::nullopt;
    if (!sets_most_inputs(positive) && !sets_most_inputs(negative)) return std::nullopt;
    const Lit chosen = solver.is_true(positive) ? positive : negative;
    for (Lit literal : solver.trail())
      if (is_input(literal)) literals[var_of(literal)] = negated(literal);
    literals[input] = chosen;
  }
  return literals;
}

}  // namespace

std::optional<Cardinality> as_at_most_one(const Block& block, const DropExcluded& drop_excluded,
                                          Ticks effort, Meter& meter) {
  const Ticks deadline = meter.spent() + effort;
  const Ticks per_call =
      kLeastQuestionEffort +
      kQuestionEffortPerLiteral * static_cast<Ticks>(block.clauses.literals().size());
  SmallSolver solver(block.clauses, block.variables, meter);
  const std::optional<std::vector<Lit>> counted = counted_literals(block, solver, deadline, meter);
  if (!counted) return std::nullopt;
  const std::vector<Lit>& literals = *counted;

  std::vector<Lit> values, unrefuted;
  for (Lit literal : literals) values.push_back(negated(literal));
  for (int input = 0; input < block.inputs; ++input) {
    const Lit literal = literals[input];
    if (meter.spent() > deadline || !solver.propagates({literal})) return std::nullopt;
    unrefuted.clear();
    for (int later = input + 1; later < block.inputs; ++later)
      if (!solver.is_true(negated(literals[later]))) unrefuted.push_back(literals[later]);
    meter.spend(2 * block.inputs);
    values[input] = literal;
    if (!solver.also_propagates(values) || solver.search(per_call) != Answer::kModel)
      return std::nullopt;
    values[input] = negated(literal);
    if (!unrefuted.empty()) drop_excluded(literal, unrefuted);
    if (block.needs_proof && !unrefuted.empty()) return std::nullopt;
    // The other inputs stay open, so that this refutes every assignment that has the pair.
    for (Lit other : unrefuted)
      if (meter.spent() > deadline || solver.solve({literal, other}, per_call) != Answer::kNoModel)
        return std::nullopt;
  }
  const Answer with_none = solver.solve(values, per_call);
  if (with_none == Answer::kUnknown) return std::nullopt;
  if (block.needs_proof && with_none == Answer::kNoModel && solver.propagates(values))
    return std::nullopt;

  // It repeats one of the searches above, and so ends as soon.
  const auto complete = [block](Model& model) {
    std::vector<Lit> inputs;
    for (Var input = 0; input < block.inputs; ++input)
      inputs.push_back(literal_of(input, model[input]));
    Meter unwatched;
    SmallSolver again(block.clauses, block.variables, unwatched);
    if (again.solve(inputs, Ticks{1} << 60) != Answer::kModel)
      throw std::logic_error("an at-most-one constraint was restored wrongly");
    model = again.model();
  };
  return Cardinality{literals, 1, with_none == Answer::kNoModel, complete};
}

}  // namespace maxdpll::presolve
