// Learning from a conflict: the first unique implication point (Marques-Silva and Sakallah), with
// the minimisation of Sörensson and Biere.
#include "params/sat.hpp"
#include "sat/engine.hpp"

namespace maxdpll::sat {

using namespace params::sat;

bool Engine::analyse(Span<Lit> conflict) {
  int level = 0;
  for (Lit literal : conflict) level = std::max(level, trail_.level_of(literal));
  if (level == 0) {
    refute();
    return false;
  }
  resolve_to_first_uip(conflict, level);
  minimise();
  std::vector<Lit>& clause = lesson_.clause;
  lesson_.glue = glue_of(clause);
  lesson_.level = 0;
  if (clause.size() == 1) return true;
  const auto is_earlier = [&](Lit a, Lit b) {
    return trail_.position_of(a) < trail_.position_of(b);
  };
  std::iter_swap(clause.begin() + 1,
                 std::max_element(clause.begin() + 1, clause.end(), is_earlier));
  lesson_.level = trail_.level_of(clause[1]);
  return true;
}

void Engine::learn() {
  MAXDPLL_INVARIANT(trail_.level() == lesson_.level && trail_.is_free(lesson_.clause[0]));
  assign(lesson_.clause[0], attach_learned(lesson_.clause, lesson_.glue));
}

Span<Lit> Engine::read(const Reason& reason) {
  const Span<Lit> literals = literals_of(reason);
  if (!reason.holds_literals()) spend(15 + 4 * literals.size());
  return literals;
}

// Leaves the involved variables marked.
void Engine::resolve_to_first_uip(Span<Lit> conflict, int level) {
  lesson_.clause.assign(1, kNoLit);
  lesson_.involved.clear();
  int open = 0;
  const auto meet = [&](Span<Lit> literals) {
    for (Lit literal : literals) {
      const int own_level = trail_.level_of(literal);
      if (marks_[var_of(literal)] != kUnmarked || own_level == 0) continue;
      marks_[var_of(literal)] = kImplied;
      lesson_.involved.push_back(var_of(literal));
      if (own_level == level) {
        ++open;
      } else {
        lesson_.clause.push_back(literal);
      }
    }
  };
  meet(conflict);
  for (int position = trail_.end_of(level), last_shared = -1;;) {
    const Lit literal = trail_[--position];
    if (marks_[var_of(literal)] == kUnmarked) continue;
    lesson_.clause[0] = negated(literal);
    if (--open == 0) return;
    const Reason& reason = trail_.reason_of(literal);
    if (reason.is_shared() &&
        std::exchange(last_shared, reason.shared_index()) == reason.shared_index())
      continue;
    meet(read(reason));
    if (reason.is_clause()) note_use(reason.clause());
  }
}

void Engine::minimise() {
  std::vector<Lit>& clause = lesson_.clause;
  glue_of(clause);  // stamps its levels
  const auto is_redundant = [&](Lit literal) { return is_implied(negated(literal), 0); };
  clause.erase(std::remove_if(clause.begin() + 1, clause.end(), is_redundant), clause.end());
  for (Var variable : lesson_.involved) marks_[variable] = kUnmarked;
  for (Var variable : visited_) marks_[variable] = kUnmarked;
  spend(200 + 60 * lesson_.involved.size() + 20 * visited_.size());
  visited_.clear();
}

// Whether the clause's other literals force this true one. Its levels have the latest stamp.
bool Engine::is_implied(Lit literal, int depth) {
  const int level = trail_.level_of(literal);
  const Mark mark = marks_[var_of(literal)];
  if (level == 0 || (depth > 0 && mark != kUnmarked)) return level == 0 || mark == kImplied;
  const Reason& reason = trail_.reason_of(literal);
  if (reason.is_chosen() || level_stamps_[level] != stamp_ || depth > kDeepestMinimisation)
    return false;
  const Span<Lit> causes = literals_of(reason);
  if (reason.is_shared() && count_of(causes) > kLongestSharedReason) return false;
  const Ticks ticks_each = reason.holds_literals() ? 0 : 5;
  bool follows = true;
  for (Lit cause : causes) {
    spend(ticks_each);
    if (cause != literal && !(follows = is_implied(negated(cause), depth + 1))) break;
  }
  if (depth > 0) {
    marks_[var_of(literal)] = follows ? kImplied : kNotImplied;
    visited_.push_back(var_of(literal));
  }
  return follows;
}

// Gives their levels a new stamp, and counts them.
int Engine::glue_of(Span<Lit> literals) {
  if (count_of(level_stamps_) <= trail_.level()) level_stamps_.resize(trail_.level() + 1);
  ++stamp_;
  int glue = 0;
  for (Lit literal : literals) {
    const int level = trail_.level_of(literal);
    glue += std::exchange(level_stamps_[level], stamp_) != stamp_ && level > 0;
  }
  spend(2 * literals.size());
  return glue;
}

void Engine::note_use(ClauseRef used) {
  Clause clause = arena_[used];
  if (!clause.is(Clause::kLearned)) return;
  clause.set_age(0);
  // Level 1 may hold many choices, which would make any clause look good.
  if (trail_.level() > 1 && clause.glue() > kBestRank)
    clause.set_glue(std::min(clause.glue(), glue_of(clause.literals())));
}

void Engine::list_choices_behind(Span<Lit> literals, std::vector<Lit>& choices) {
  const auto meet = [&](Span<Lit> met) {
    for (Lit literal : met) {
      if (trail_.level_of(literal) == 0 || marks_[var_of(literal)] != kUnmarked) continue;
      marks_[var_of(literal)] = kTraced;
      visited_.push_back(var_of(literal));
    }
  };
  meet(literals);
  for (std::size_t next = 0; next < visited_.size(); ++next) {
    const Lit positive = literal_of(visited_[next], true);
    if (const Reason& reason = trail_.reason_of(positive); reason.is_chosen()) {
      choices.push_back(trail_.is_true(positive) ? positive : negated(positive));
    } else {
      meet(read(reason));
    }
  }
  for (Var variable : visited_) marks_[variable] = kUnmarked;
  spend(15 * visited_.size());
  visited_.clear();
  // So a core keeps the order of the assumptions, reversed, whatever the graph of reasons.
  std::sort(choices.begin(), choices.end(),
            [&](Lit a, Lit b) { return trail_.position_of(a) > trail_.position_of(b); });
}

}  // namespace maxdpll::sat
