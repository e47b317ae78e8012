// Conflict analysis to the first unique implication point (Marques-Silva and Sakallah; Zhang and
// others), with the clause minimisation of Sörensson and Biere.
#pragma once

#include "solvers/maxcdcl/trail.hpp"

namespace maxdpll::maxcdcl {

class Analysis {
 public:
  Analysis(const Trail& trail, int variables, Meter& meter)
      : trail_(trail), meter_(meter), marks_(variables) {}

  // The conflict's literals are false, and at least one is of the current level. Afterwards
  // clause()[0] is the literal to assert, and clause()[1] has the highest level of the rest.
  void analyse(Span<Lit> conflict) {
    clause_.assign(1, kNoLit);
    involved.clear();
    used_clauses.clear();
    int open = mark_all(conflict), position = trail_.size(), last_shared = -1;
    for (;;) {
      while (marks_[var_of(trail_[--position])] == kUnmarked) {
      }
      if (--open == 0) break;
      const Reason& reason = trail_.reason_of(trail_[position]);
      if (reason.is(Reason::kClause)) used_clauses.push_back(reason.index());
      if (reason.is(Reason::kShared) &&
          std::exchange(last_shared, reason.index()) == reason.index())
        continue;
      open += mark_all(trail_.literals_of(reason));
    }
    meter_.spend(100 + 2 * Ticks{trail_.size() - position});
    clause_[0] = negated(trail_[position]);
    minimise();
    const auto lower = [&](Lit a, Lit b) { return trail_.level_of(a) < trail_.level_of(b); };
    if (clause_.size() > 1)
      std::iter_swap(clause_.begin() + 1,
                     std::max_element(clause_.begin() + 1, clause_.end(), lower));
  }

  const std::vector<Lit>& clause() const { return clause_; }
  int backjump_level() const { return clause_.size() > 1 ? trail_.level_of(clause_[1]) : 0; }

  // The number of levels among assigned literals (Audemard and Simon).
  int glue_of(Span<Lit> literals) {
    level_stamps_.resize(std::max<std::size_t>(level_stamps_.size(), trail_.level() + 1));
    ++stamp_;
    int glue = 0;
    for (Lit literal : literals)
      glue += std::exchange(level_stamps_[trail_.level_of(literal)], stamp_) != stamp_;
    meter_.spend(2 * literals.size());
    return glue;
  }

  // Of the last conflict.
  std::vector<Var> involved;
  std::vector<ClauseRef> used_clauses;

 private:
  static constexpr std::size_t kLongestSharedReason = 500;

  enum Mark : std::uint8_t { kUnmarked, kImplied, kNotImplied };
  struct Frame {
    Var variable;
    const Lit *next, *end;
  };

  // Returns how many literals of the current level are new.
  int mark_all(Span<Lit> literals) {
    int current = 0;
    for (Lit literal : literals) {
      const int level = trail_.level_of(literal);
      if (marks_[var_of(literal)] != kUnmarked || level == 0) continue;
      marks_[var_of(literal)] = kImplied;
      involved.push_back(var_of(literal));
      if (level == trail_.level()) {
        ++current;
      } else {
        clause_.push_back(literal);
      }
    }
    meter_.spend(10 + 6 * literals.size());
    return current;
  }

  void minimise() {
    glue_of(clause_);  // stamps its levels, which `enter` reads
    const auto is_redundant = [&](Lit literal) { return follows_from_the_rest(literal); };
    clause_.erase(std::remove_if(clause_.begin() + 1, clause_.end(), is_redundant), clause_.end());
    for (Var variable : involved) marks_[variable] = kUnmarked;
    for (Var variable : visited_) marks_[variable] = kUnmarked;
    visited_.clear();
  }

  bool enter(Lit literal) {
    const Reason& reason = trail_.reason_of(literal);
    if (reason.is_choice() || level_stamps_[trail_.level_of(literal)] != stamp_) return false;
    const Span<Lit> literals = trail_.literals_of(reason);
    // Many literals can share one long reason, and each would read all of it.
    if (reason.is(Reason::kShared) && literals.size() > kLongestSharedReason) return false;
    frames_.push_back({var_of(literal), literals.begin(), literals.end()});
    meter_.spend(20 + 2 * literals.size());
    return true;
  }

  void leave(Mark mark) {
    if (frames_.size() > 1) {
      marks_[frames_.back().variable] = mark;
      visited_.push_back(frames_.back().variable);
    }
    frames_.pop_back();
  }

  bool follows_from_the_rest(Lit start) {
    if (!enter(start)) return false;
    while (!frames_.empty()) {
      Frame& frame = frames_.back();
      if (frame.next == frame.end) {
        leave(kImplied);
        continue;
      }
      const Lit literal = *frame.next++;
      const Mark mark = marks_[var_of(literal)];
      if (mark == kImplied || var_of(literal) == frame.variable || trail_.level_of(literal) == 0)
        continue;
      if (mark == kUnmarked && enter(literal)) continue;
      while (!frames_.empty()) leave(kNotImplied);
      return false;
    }
    return true;
  }

  const Trail& trail_;
  Meter& meter_;
  std::vector<Mark> marks_;
  std::vector<Lit> clause_;
  std::vector<Var> visited_;
  std::vector<Frame> frames_;
  std::vector<std::uint64_t> level_stamps_;
  std::uint64_t stamp_ = 0;
};

}  // namespace maxdpll::maxcdcl
