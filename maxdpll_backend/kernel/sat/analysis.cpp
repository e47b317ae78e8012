// Learning from a conflict: the first unique implication point (Marques-Silva and Sakallah), with
// the minimisation of Sörensson and Biere.
#include "sat/solver.hpp"

namespace maxdpll::sat {

// Leaves the clause in `learned_`, with the literal to assert first.
void Solver::analyse() {
  learned_.assign(1, kNoLit);
  involved_.clear();
  int open = 0;
  const auto meet = [&, current = level()](Lit literal) {
    const int own_level = origin(literal).level;
    if (marks_[var_of(literal)] != kUnmarked || own_level == 0) return;
    marks_[var_of(literal)] = kImplied;
    involved_.push_back(var_of(literal));
    if (own_level == current) {
      ++open;
    } else {
      learned_.push_back(literal);
    }
  };
  for (Lit literal : conflict_) meet(literal);
  for (int position = assigned_; open > 0;) {
    const Lit literal = trail_[--position];
    if (marks_[var_of(literal)] == kUnmarked) continue;
    learned_[0] = negated(literal);
    if (--open == 0) break;
    for_each_cause(literal, meet);
    if (const Reason reason = origin(literal).reason; reason.is_clause()) note_use(reason.clause());
  }
  glue_of(learned_);  // stamps its levels
  const auto is_redundant = [&](Lit literal) { return is_implied(negated(literal), 0); };
  learned_.erase(std::remove_if(learned_.begin() + 1, learned_.end(), is_redundant),
                 learned_.end());
  for (Var variable : involved_) marks_[variable] = kUnmarked;
  for (Var variable : visited_) marks_[variable] = kUnmarked;
  counters_.ticks += 200 + 60 * involved_.size() + 20 * visited_.size();
  visited_.clear();
}

// Whether the clause's other literals force this true one. Its levels have the latest stamp.
bool Solver::is_implied(Lit literal, int depth) {
  constexpr int kDeepest = 100;
  const Origin& own = origin(literal);
  const Mark mark = marks_[var_of(literal)];
  if (own.level == 0 || (depth > 0 && mark != kUnmarked)) return own.level == 0 || mark == kImplied;
  if (own.reason.is_chosen() || level_stamps_[own.level] != stamp_ || depth > kDeepest)
    return false;
  bool follows = true;
  if (own.reason.is_binary()) {
    follows = is_implied(negated(own.reason.other_literal()), depth + 1);
  } else {
    for (Lit other : arena_[own.reason.clause()]) {
      counters_.ticks += 5;
      if (other != literal && !(follows = is_implied(negated(other), depth + 1))) break;
    }
  }
  if (depth > 0) {
    marks_[var_of(literal)] = follows ? kImplied : kNotImplied;
    visited_.push_back(var_of(literal));
  }
  return follows;
}

// Gives their levels a new stamp, and counts them.
int Solver::glue_of(Span<Lit> literals) {
  if (count_of(level_stamps_) <= level()) level_stamps_.resize(level() + 1);
  ++stamp_;
  int glue = 0;
  for (Lit literal : literals) {
    const int own_level = origin(literal).level;
    glue += std::exchange(level_stamps_[own_level], stamp_) != stamp_ && own_level > 0;
  }
  counters_.ticks += 2 * literals.size();
  return glue;
}

void Solver::note_use(ClauseRef used) {
  Clause clause = arena_[used];
  if (!clause.is(Clause::kLearned)) return;
  clause.set(Clause::kUsed);
  if (level() > 1 && clause.glue() > 2)
    clause.set_glue(std::min(clause.glue(), glue_of(clause.literals())));
}

void Solver::learn() {
  constexpr double kActivityDecay = 0.95;
  analyse();
  if (on_learned) on_learned(learned_);
  order_.reward(involved_, kActivityDecay);
  const int glue = glue_of(learned_);
  const auto is_earlier = [&](Lit a, Lit b) { return origin(a).position < origin(b).position; };
  if (learned_.size() > 1)
    std::iter_swap(learned_.begin() + 1,
                   std::max_element(learned_.begin() + 1, learned_.end(), is_earlier));
  backtrack(learned_.size() > 1 ? origin(learned_[1]).level : 0);
  if (level() == 1) overdue_ = std::min(overdue_, origin(learned_[1]).position);
  const Reason reason = attach(learned_);
  if (reason.is_clause()) {
    arena_[reason.clause()].set(Clause::kLearned | Clause::kUsed);
    arena_[reason.clause()].set_glue(glue);
  }
  assign(learned_[0], reason);
  // So many levels mean that the phases starved a long clause, one literal at a time. Starting
  // again with its literals preferred meets it at the first decision.
  constexpr int kLargestGlue = 80;
  if (glue <= kLargestGlue) return;
  backtrack(1);
  for (Lit literal : learned_) make_true(phases_, literal);
}

// The decisions and assumptions from which the values of these literals follow.
void Solver::list_choices_behind(Span<Lit> literals, std::vector<Lit>& choices) {
  const auto meet = [&](Lit literal) {
    if (origin(literal).level == 0 || marks_[var_of(literal)] != kUnmarked) return;
    marks_[var_of(literal)] = kTraced;
    visited_.push_back(var_of(literal));
  };
  for (Lit literal : literals) meet(literal);
  for (std::size_t next = 0; next < visited_.size(); ++next) {
    const Lit literal = trail_[origins_[visited_[next]].position];
    if (origin(literal).reason.is_chosen()) choices.push_back(literal);
    for_each_cause(literal, meet);
  }
  for (Var variable : visited_) marks_[variable] = kUnmarked;
  counters_.ticks += 15 * visited_.size();
  visited_.clear();
  // So a core keeps the order of the assumptions, reversed, whatever the graph of reasons.
  std::sort(choices.begin(), choices.end(),
            [&](Lit a, Lit b) { return origin(a).position > origin(b).position; });
}

}  // namespace maxdpll::sat
