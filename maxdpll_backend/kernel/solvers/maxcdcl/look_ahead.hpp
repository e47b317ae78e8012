// A lower bound for a node. It assumes soft literals one by one and propagates them; each
// contradiction is traced back to a core, and to the literals of the node that it rests on.
#pragma once

#include "params/maxcdcl.hpp"
#include "sat/propagation.hpp"
#include "solvers/maxcdcl/cliques.hpp"
#include "solvers/maxcdcl/core_forest.hpp"
#include "solvers/maxcdcl/objective.hpp"

namespace maxdpll::maxcdcl {

template <class W>
class LookAhead {
 public:
  LookAhead(sat::Engine& engine, const Objective<W>& objective, bool nests_cores, Meter& meter)
      : engine_(engine),
        trail_(engine.trail()),
        objective_(objective),
        meter_(meter),
        forest_(objective.variables(), meter),
        cliques_(engine.short_clauses(), objective.variables(), meter),
        soft_of_(objective.variables(), kNoLit),
        order_(objective.soft_literals),
        marks_(objective.variables()),
        is_moved_up_(objective.variables()) {
    forest_.nests = nests_cores;
    for (Lit soft : order_) soft_of_[var_of(soft)] = soft;
    meter.spend(40 * Ticks{objective.variables()});
  }

  // What the free soft literals must cost. Stops at `gap`, or after about `budget` ticks.
  W bound(W gap, Ticks budget) {
    deadline_ = meter_.spent() + budget;
    prepare();
    W missing = gap;
    // Heavy terms go first, since a core is only as heavy as its lightest member.
    for (W heaviest = std::min(gap, heaviest_below(kHard<W>)); heaviest > 0;) {
      forest_.threshold = heaviest / kStratumRatio + 1;
      while (missing > 0 && find_contradiction()) missing -= add_cores(missing);
      if (node_level_ == 0) save_assumptions();
      undo_to(0);
      if (missing == 0 || meter_.spent() > deadline_) break;
      heaviest = heaviest_below(forest_.threshold);
      const W lightest = objective_.weight(objective_.soft_literals.back());
      if (heaviest < std::min(missing, lightest) / kNegligibleRatio) break;
    }
    engine_.backtrack(node_level_);
    for (Lit literal : explanation_) marks_[var_of(literal)] = 0;
    reorder();
    return gap - missing;
  }

  // The false literals of the node on which the last bound rests.
  const std::vector<Lit>& explanation() const { return explanation_; }
  // The soft literals that were free at that node, and the weight that no core took from them.
  const std::vector<Lit>& free_softs() const { return free_; }
  W residual(Lit soft) const { return forest_.residual(var_of(soft)); }
  // Where cores do not nest. Of each visit's literals, one is false, or all but one if they are a
  // clique, and the last bound counts so much for each.
  template <class Visit>
  void for_each_core(Visit visit) const {
    std::vector<Lit> softs;
    for (Term core = forest_.first_core(); core < forest_.end(); ++core) {
      const Span<Term> members = forest_.members_of(core);
      const bool is_clique = forest_.is_core(members[0]);
      if (!is_clique) softs.clear();
      for (std::size_t at = is_clique; at < members.size(); ++at)
        softs.push_back(soft_of_[members[at]]);
      visit(softs, is_clique, forest_.residual(core));
    }
  }
  // What the last look-ahead at level 0 could assume together: the start of a good model.
  const std::vector<Lit>& root_assumptions() const { return root_assumptions_; }
  std::uint64_t cores_found() const { return cores_found_; }

 private:
  // The note on an assumption is its step if it is enforced, and this if an opening unlocked it.
  static int flipped(int opening_or_note) { return -1 - opening_or_note; }

  // The state before one assumption.
  struct Step {
    int trail, next_soft;
    typename CoreForest<W>::Checkpoint forest;
  };

  void prepare() {
    forest_.clear();
    explanation_.clear();
    free_.clear();
    for (Lit soft : order_) {
      if (!trail_.is_free(soft)) continue;
      free_.push_back(soft);
      forest_.add_soft(var_of(soft), objective_.weight(soft));
    }
    node_level_ = trail_.level();
    engine_.open_level();
    next_soft_ = 0;
    steps_.assign(1, {trail_.size(), 0, forest_.checkpoint()});
    meter_.spend(150 + 12 * order_.size());
  }

  W heaviest_below(W limit) const {
    W heaviest = 0;
    const auto consider = [&](Term term) {
      if (forest_.residual(term) < limit) heaviest = std::max(heaviest, forest_.residual(term));
    };
    for (Lit soft : free_) consider(var_of(soft));
    for (Term core = forest_.first_core(); core < forest_.end(); ++core) consider(core);
    meter_.spend(2 * free_.size());
    return heaviest;
  }

  void save_assumptions() {
    root_assumptions_.clear();
    for (int position = steps_[0].trail; position < trail_.size(); ++position)
      if (trail_.reason_of(trail_[position]).is_chosen())
        root_assumptions_.push_back(trail_[position]);
  }

  void undo_to(int step) {
    engine_.shrink(steps_[step].trail);
    forest_.restore(steps_[step].forest);
    next_soft_ = steps_[step].next_soft;
    steps_.resize(std::max(step, 1));
  }

  bool find_contradiction() {
    while (meter_.spent() <= deadline_) {
      skip_to_enforced();
      steps_.push_back({trail_.size(), next_soft_, forest_.checkpoint()});
      if (!assume_unlocked() && !assume_enforced()) return false;
      const bool is_consistent = propagate();
      meter_.spend(30 + engine_.take_ticks());
      if (!is_consistent) return true;
    }
    return false;
  }

  bool assume_unlocked() {
    const auto [variable, opening] =
        forest_.next_unlocked([&](Var member) { return trail_.is_free(soft_of_[member]); });
    if (variable != kNone)
      engine_.assign(soft_of_[variable], sat::Reason::chosen(flipped(opening)));
    return variable != kNone;
  }

  bool assume_enforced() {
    if (next_soft_ == count_of(free_)) return false;
    engine_.assign(free_[next_soft_], sat::Reason::chosen(count_of(steps_) - 1));
    return true;
  }

  void skip_to_enforced() {
    for (; next_soft_ < count_of(free_); ++next_soft_) {
      const Lit soft = free_[next_soft_];
      if (trail_.is_free(soft) && forest_.is_enforced(var_of(soft))) return;
      meter_.spend(3);
    }
  }

  // False at a contradiction, whose first terms and literals are then in `found_` and `marked_`.
  // Growing a core is better than starting one, so after an enforced literal has become false the
  // binary clauses still get their chance to violate a core.
  bool propagate() {
    Lit victim = kNoLit;
    for (int checked = trail_.size(); !engine_.is_propagated();) {
      if (victim != kNoLit) {
        if (!engine_.propagate_next_binaries()) break;
      } else if (!engine_.propagate_next()) {
        start_core();
        for (Lit literal : engine_.conflict()) mark(literal);
        return false;
      }
      for (; checked < trail_.size(); ++checked) {
        const Lit soft = negated(trail_[checked]);
        if (soft_of_[var_of(soft)] != soft) continue;
        if (victim == kNoLit && forest_.is_enforced(var_of(soft))) victim = soft;
        if (const int excess = forest_.violate(soft); excess != kNone) {
          start_core();
          forest_.explain_excess(excess, [&](Lit literal) { mark(literal); }, found_);
          return false;
        }
      }
    }
    if (victim == kNoLit) return true;
    start_core();
    found_.push_back(var_of(victim));
    mark(victim);
    return false;
  }

  void start_core() {
    found_.clear();
    marked_.clear();
    forest_.start_explaining();
  }

  void mark(Lit literal) {
    if (marks_[var_of(literal)]) return;
    const int level = trail_.level_of(literal);
    if (level == 0) return;
    marks_[var_of(literal)] = 1;
    (level > node_level_ ? marked_ : explanation_).push_back(literal);
  }

  // Completes `found_`, and returns the first step that relies on one of its terms.
  int trace_contradiction() {
    int step = count_of(steps_) - 1;
    for (std::size_t next = 0; next < marked_.size(); ++next) {
      const sat::Reason& reason = trail_.reason_of(marked_[next]);
      if (!reason.is_chosen()) {
        for (Lit other : engine_.literals_of(reason)) mark(other);
      } else if (reason.note() < 0) {
        forest_.explain_opening(
            flipped(reason.note()), [&](Lit literal) { mark(literal); }, found_);
      } else {
        found_.push_back(var_of(marked_[next]));
        step = std::min(step, reason.note());
      }
    }
    for (Lit literal : marked_) marks_[var_of(literal)] = 0;
    for (Term term : found_)
      if (forest_.is_core(term) && forest_.opening_of(term) != kNone)
        while (steps_[step].forest.openings > forest_.opening_of(term)) --step;
    meter_.spend(100 + 35 * marked_.size());
    return step;
  }

  // Returns the weight that the contradiction adds to the bound, which is at most `most`.
  W add_cores(W most) {
    undo_to(trace_contradiction());
    if (found_.size() != 2 || forest_.is_core(std::max(found_[0], found_[1])))
      return add_core(found_, most);
    std::vector<Lit>& clique = cliques_.grow(soft_of_[found_[1]], soft_of_[found_[0]], [&](Lit l) {
      return soft_of_[var_of(l)] == l && trail_.is_free(l) && forest_.is_enforced(var_of(l));
    });
    std::sort(clique.begin(), clique.end(),
              [&](Lit a, Lit b) { return std::pair(residual(a), a) > std::pair(residual(b), b); });
    W total = 0;
    for (int i = 1; i < count_of(clique) && total < most; ++i) {
      const Term pair[] = {i == 1 ? var_of(clique[0]) : forest_.end() - 1, var_of(clique[i])};
      total += add_core({pair, pair + 2}, most - total);
      meter_.spend(40);
    }
    return total;
  }

  W add_core(Span<Term> members, W most) {
    for (Term member : members) most = std::min(most, forest_.residual(member));
    forest_.add_core(members, most);
    ++cores_found_;
    return most;
  }

  // The next node is much like this one, so its look-ahead starts with the cores found here.
  void reorder() {
    next_order_.clear();
    for (Term member : forest_.members())
      if (!forest_.is_core(member) && !std::exchange(is_moved_up_[member], 1))
        next_order_.push_back(soft_of_[member]);
    for (Lit soft : order_)
      if (!std::exchange(is_moved_up_[var_of(soft)], 0)) next_order_.push_back(soft);
    order_.swap(next_order_);
  }

  sat::Engine& engine_;
  const sat::Trail& trail_;
  const Objective<W>& objective_;
  Meter& meter_;
  CoreForest<W> forest_;
  CliqueFinder cliques_;
  std::vector<Lit> soft_of_;             // each variable, or kNoLit
  std::vector<Lit> order_, next_order_;  // of all the soft literals
  std::vector<Lit> free_, root_assumptions_;
  // The literals behind a contradiction: the look-ahead's own, and the node's.
  std::vector<Lit> marked_, explanation_;
  std::vector<std::uint8_t> marks_;        // on the variables of both
  std::vector<std::uint8_t> is_moved_up_;  // all zeros between uses
  std::vector<Step> steps_;
  std::vector<Term> found_;  // the members of the next core
  Ticks deadline_ = 0;
  int node_level_ = 0, next_soft_ = 0;
  std::uint64_t cores_found_ = 0;
};

}  // namespace maxdpll::maxcdcl
