// When the clauses are simplified, and how eliminated variables come back.
#include "sat/solver.hpp"

namespace maxdpll::sat {

using namespace params::sat;

// Only a long call pays for it: in a series of short ones, the formula keeps growing.
bool Solver::is_simplifying_due() const {
  const Ticks likely_cost =
      simplifications_ == 0 ? kSimplifyingPerClause * counters_.clauses : last_simplifying_;
  const Ticks searched = counters_.ticks - std::max(last_simplified_, call_began_.ticks);
  return counters_.conflicts >= next_simplifying_ &&
         counters_.conflicts - call_began_.conflicts >= kFirstSimplifying &&
         searched >= kInverseSimplifyingShare * (simplifications_ + 1) * likely_cost;
}

// Until it ends, the engine is at level 0 and has only the rows and the learned clauses.
void Solver::begin_simplifying() {
  if (simplifier_ || !saves_phases_ || is_refuted()) return;
  go_back_to(0);
  const int growth = std::min(simplifications_++, kLargestGrowth);
  last_simplified_ = counters_.ticks;
  ClauseList clauses;
  for_each_given([&](Span<Lit> clause) {
    if (const std::vector<Lit>* const open = simplified(clause)) clauses.add(*open);
  });
  drop_given();
  simplifier_.emplace(std::move(clauses), is_frozen_, growth, eliminated_, on_resolved);
}

// False if it is not done by the deadline.
bool Solver::simplify(Ticks deadline) {
  while (simplifier_->step())
    if (spend(slowdown() * simplifier_->take_ticks()); counters_.ticks > deadline) return false;
  end_simplifying();
  return true;
}

void Solver::end_simplifying() {
  if (!simplifier_) return;
  drop_learned_over([&](Var variable) { return eliminated_.has(variable); });
  simplifier_->for_each_clause([&](Span<Lit> clause) {
    if (clause.size() == 1 && on_learned) on_learned(clause);
    Engine::add_clause(clause);
  });
  simplifier_.reset();
  propagate();
  const ClauseList lemmas = std::exchange(postponed_lemmas_, {});
  for (int index = 0; index < lemmas.size(); ++index) add_lemma(lemmas[index]);
  last_simplifying_ = counters_.ticks - last_simplified_;
  last_tidied_ += last_simplifying_;
  last_simplified_ = counters_.ticks;
  next_simplifying_ = counters_.conflicts + kFirstSimplifying * (simplifications_ + 1);
}

bool Solver::names_eliminated(Span<Lit> literals) const {
  const auto is_gone = [&](Lit literal) { return eliminated_.has(var_of(literal)); };
  return eliminated_.size() > 0 && std::any_of(literals.begin(), literals.end(), is_gone);
}

// The clauses that come back may name variables that went later, and so on.
void Solver::restore(Span<Lit> literals) {
  if (!names_eliminated(literals)) return;
  go_back_to(0);
  ClauseList clauses;
  const auto take_back = [&](Lit literal) {
    const Var variable = var_of(literal);
    if (!eliminated_.has(variable)) return;
    eliminated_.take_back(variable, [&](Span<Lit> clause) { clauses.add(clause); });
    order_.note_freed(variable);
  };
  for (Lit literal : literals) {
    is_frozen_[var_of(literal)] |= eliminated_.has(var_of(literal));
    take_back(literal);
  }
  for (std::size_t at = 0; at < clauses.literals().size(); ++at) take_back(clauses.literals()[at]);
  for (int index = 0; index < clauses.size(); ++index) Engine::add_clause(clauses[index]);
  propagate();
}

void Solver::freeze(Span<Lit> literals) {
  if (names_eliminated(literals)) {
    end_simplifying();
    restore(literals);
  }
  for (Lit literal : literals) is_frozen_[var_of(literal)] = true;
}

void Solver::freeze_from(Var first) { std::fill(is_frozen_.begin() + first, is_frozen_.end(), 1); }

void Solver::hold_phases() {
  if (!std::exchange(saves_phases_, false)) return;
  std::vector<Lit> all(variables());
  for (Var variable = 0; variable < variables(); ++variable)
    all[variable] = literal_of(variable, true);
  end_simplifying();
  restore(all);
  modes_ = Modes(counters_);
}

void Solver::add_lemma(Span<Lit> literals) {
  if (simplifier_) return postponed_lemmas_.add(literals);
  if (!names_eliminated(literals)) add_clause(literals);
}

void Solver::complete_model() {
  if (eliminated_.size() == 0) return;
  model_.resize(variables());
  for (int position = 0; position < trail().size(); ++position)
    make_true(model_, trail()[position]);
  spend(2 * trail().size() + eliminated_.extend(model_));
}

}  // namespace maxdpll::sat
