#include "solvers/oll/oracle.hpp"

#include "params/oll.hpp"

namespace maxdpll::oll {

using namespace params::oll;

void Oracle::add(Span<Lit> clause) {
  if (on_added) on_added(clause);
  solver.add_clause(clause);
}

void Oracle::derive(Span<Lit> clause) {
  if (on_derived) on_derived(clause);
  solver.add_clause(clause);
}

void Oracle::begin(std::vector<Lit> assumptions) {
  charge(200 + 2 * assumptions.size());
  ++calls_;
  solver.assume(std::move(assumptions));
}

Answer Oracle::search(std::int64_t last_conflict, Ticks deadline) {
  for (;;) {
    const Ticks slice = std::clamp<Ticks>(deadline - ticks(), 1, kSatSlice);
    if (const std::optional<bool> answer = solver.search(slice, last_conflict - conflicts())) {
      if (!*answer && on_core) on_core(solver.core());
      return *answer ? Answer::kModel : Answer::kCore;
    }
    if (conflicts() >= last_conflict) return Answer::kGaveUp;
    if (ticks() >= deadline) return Answer::kPaused;
    pause();
  }
}

// A model of a big formula takes far longer than the usual refutation, and is of no use here. So a
// call that has met hardly a conflict by then is dropped, except for a sample.
Answer Oracle::guess(std::vector<Lit> assumptions, std::int64_t most_conflicts, Ticks deadline) {
  const Ticks glance = kLeastGlance + kGlancePerAssumption * count_of(assumptions) +
                       kGlanceInRefutations * usual_refutation_;
  begin(std::move(assumptions));
  const Ticks began = ticks();
  const std::int64_t before = conflicts(), last = before + most_conflicts;
  Answer answer = Answer::kPaused;
  if (++guesses_ > kFullGuesses && guesses_ % kFullGuesses != 0) {
    answer = search(last, began + std::min(glance, kLongestGlance));
    if (answer == Answer::kPaused && conflicts() - before <= 1) return Answer::kModel;
  }
  if (answer == Answer::kPaused) answer = search(last, deadline);
  if (answer == Answer::kCore)
    usual_refutation_ += (ticks() - began - usual_refutation_) / kRefutationsAveraged;
  return answer;
}

void Oracle::report(Stats& stats) const {
  const sat::Solver::Counters& counters = solver.counters();
  stats["sat_calls"] += calls_;
  stats["sat_restarts"] += counters.restarts;
  stats["sat_conflicts"] += counters.conflicts;
  stats["sat_decisions"] += counters.decisions;
  stats["sat_eliminated"] += solver.eliminated();
  stats["sat_propagations"] += counters.propagations;
}

}  // namespace maxdpll::oll
