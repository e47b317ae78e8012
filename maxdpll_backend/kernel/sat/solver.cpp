// The search: decisions, restarts, and when to tend the learned clauses.
#include "sat/solver.hpp"

#include <cmath>

#include "sat/reduction.hpp"
#include "sat/vivification.hpp"

namespace maxdpll::sat {

using namespace params::sat;

void Solver::grow(int count) {
  if (count <= variables()) return;
  Engine::grow(count);
  phases_.saved.resize(count);
  order_.grow(count);
  is_frozen_.resize(count);
}

std::optional<bool> Solver::search(Ticks ticks, std::int64_t conflicts) {
  const Counters before = counters_;
  core_.clear();
  while (!is_refuted()) {
    if (simplifier_) {
      if (!simplify(before.ticks + ticks)) return std::nullopt;
      continue;
    }
    if (!propagate()) {
      ++counters_.conflicts;
      if (trail().level() > 1) {
        learn_from_conflict();
        continue;
      }
      list_choices_behind(conflict(), core_);
      core_.empty() ? refute() : keep_assumptions(count_of(assumed_at_) - 1);
      return false;
    }
    if (counters_.ticks - before.ticks > ticks) return std::nullopt;
    if (trail().level() == 0) open_level();
    if (assumed_at_.size() < assumptions_.size()) {
      if (!take_assumption()) return false;
    } else if (trail().size() + eliminated_.size() == variables()) {
      complete_model();
      return true;
    } else if (counters_.conflicts - before.conflicts >= conflicts) {
      return std::nullopt;
    } else if (!pace()) {
      decide();
    }
  }
  return false;
}

void Solver::learn_from_conflict() {
  analyse(conflict());
  const Lesson& taught = lesson();
  modes_.is_stable() ? note_stable_conflict() : order_.reward(taught.involved, kActivityDecay);
  go_back_to(taught.level);
  if (taught.level == 1) overdue_ = std::min(overdue_, trail().position_of(taught.clause[1]));
  learn();
  // So many levels mean that the phases starved a long clause, one literal at a time. Starting
  // again with its literals preferred meets it at the first decision.
  if (taught.glue <= kLargestGlue || !saves_phases_ || modes_.is_stable()) return;
  go_back_to(1);
  for (Lit literal : taught.clause) make_true(phases_.saved, literal);
}

void Solver::decide_first(std::vector<Lit> literals, std::int64_t conflicts) {
  first_decisions_ = std::move(literals);
  next_first_ = 0;
  first_until_ = counters_.conflicts + conflicts;
}

void Solver::decide() {
  const auto is_free = [&](Var variable) {
    return trail().is_free(literal_of(variable, true)) && !eliminated_.has(variable);
  };
  ++counters_.decisions;
  open_level();
  if (counters_.conflicts < first_until_)
    for (; next_first_ < first_decisions_.size(); ++next_first_, ++counters_.ticks)
      if (const Lit literal = first_decisions_[next_first_]; is_free(var_of(literal)))
        return assign(literal, Reason::chosen());
  const Var variable = order_.next(is_free, counters_.ticks);
  const bool value = modes_.is_stable() ? phases_.target(variable) : phases_.saved[variable];
  assign(literal_of(variable, value), Reason::chosen());
}

// Does what is due between decisions. True if anything is.
bool Solver::pace() {
  if (counters_.conflicts >= next_tidying_) {
    tidy();
  } else if (saves_phases_ && modes_.is_switch_due(counters_)) {
    go_back_to(1);
    modes_.switch_mode(counters_);
    phases_.aim_anew();
  } else if (modes_.is_stable() && counters_.conflicts >= next_rephasing_) {
    rephase();
  } else if (modes_.is_restart_due(counters_)) {
    ++counters_.restarts;
    modes_.note_restart(counters_);
    go_back_to(1);
  } else {
    return false;
  }
  return true;
}

void Solver::tidy() {
  go_back_to(0);
  reduce_learned(*this);
  const Ticks share = (counters_.ticks - last_tidied_) / kInverseVivifyingShare;
  if (counters_.conflicts > kVivifiesFrom)
    vivify_learned(*this, std::min(share, kLongestVivifying));
  last_tidied_ = counters_.ticks;
  next_tidying_ = counters_.conflicts + kShortestTidyingGap +
                  kTidyingGapGrowth * static_cast<int>(std::sqrt(counters_.conflicts)) +
                  counters_.clauses / kClausesPerTidyingDelay;
  if (is_simplifying_due()) begin_simplifying();
}

}  // namespace maxdpll::sat
