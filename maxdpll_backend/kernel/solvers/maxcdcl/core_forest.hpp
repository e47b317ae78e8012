// The cores of one look-ahead, and what the look-ahead's assignment does to them.
//
// A term is a soft literal, which is violated once if it is false, or a core: a set of terms with
// at least one violation among them, which is itself violated once for each further one. A new core
// takes its weight from the residual of each member, so that below the node
//
//     cost = paid at the node + weights of the cores + sum over terms of residual * violations.
//
// Using cores as members is the OLL rule (Andres and others; Morgado and others), with counters in
// place of its encoding.
#pragma once

#include <algorithm>

#include "params/maxcdcl.hpp"
#include "util/meter.hpp"

namespace maxdpll::maxcdcl {

using Term = int;  // a soft literal goes by its variable, and cores come after the variables
constexpr int kNone = -1;

template <class W>
class CoreForest {
 public:
  struct Checkpoint {
    int violations, openings, next_violation, next_opening, next_member;
  };
  // A soft literal that may be assumed, and the opening that says why.
  struct Unlocked {
    Var variable;
    int opening;
  };

  CoreForest(int variables, Meter& meter) : meter_(meter), variables_(variables) {}

  void clear() {
    terms_.resize(variables_);
    cores_.clear();
    edges_.clear();
    members_.clear();
    round_ = 0;
  }
  void add_soft(Var variable, W weight) { terms_[variable] = {weight, kNone}; }
  Term add_core(Span<Term> members, W weight) {
    const Term added = count_of(terms_);
    terms_.push_back({weight, kNone});
    cores_.push_back({count_of(members_), count_of(members_) + count_of(members)});
    for (Term member : members) {
      terms_[member].residual -= weight;
      edges_.push_back({added, terms_[member].first_edge});
      terms_[member].first_edge = count_of(edges_) - 1;
      members_.push_back(member);
    }
    return added;
  }

  bool is_core(Term term) const { return term >= variables_; }
  Term first_core() const { return variables_; }
  Term end() const { return count_of(terms_); }
  W residual(Term term) const { return terms_[term].residual; }
  // The look-ahead assumes that these terms are not violated.
  bool is_enforced(Term term) const {
    return residual(term) >= threshold && (nests || !is_core(term));
  }
  Span<Term> members_of(Term core) const {
    const Core& found = cores_[core - variables_];
    return {members_.data() + found.first_member, members_.data() + found.end_member};
  }
  // Of all the cores, the oldest first.
  const std::vector<Term>& members() const { return members_; }
  // kNone if none of its members has been unlocked.
  int opening_of(Term core) const { return cores_[core - variables_].opening; }

  Checkpoint checkpoint() const {
    return {count_of(violations_), count_of(openings_), next_violation_, next_opening_,
            next_member_};
  }
  void restore(const Checkpoint& saved) {
    for (; count_of(violations_) > saved.violations; violations_.pop_back())
      core_at(violations_.back().core).last_violation = violations_.back().previous;
    for (; count_of(openings_) > saved.openings; openings_.pop_back())
      core_at(openings_.back().core).opening = kNone;
    next_violation_ = saved.next_violation;
    next_opening_ = saved.next_opening;
    next_member_ = saved.next_member;
  }

  // Counts a false soft literal. Returns a violation too many of an enforced core, or kNone.
  int violate(Lit soft) {
    int next = count_of(violations_);
    tell_cores(var_of(soft), soft, kNone);
    for (; next < count_of(violations_); ++next) {
      if (violations_[next].previous == kNone) continue;
      if (is_enforced(violations_[next].core)) return next;
      // Cores that share members could multiply a violation without end; losing some is safe.
      if (next < kViolationsPerEdge * count_of(edges_))
        tell_cores(violations_[next].core, kNoLit, next);
    }
    return kNone;
  }

  // An enforced core that has had its one violation allows its members no other, and so on down.
  template <class IsFree>
  Unlocked next_unlocked(IsFree is_free) {
    do {
      for (; next_opening_ < count_of(openings_); ++next_opening_, next_member_ = 0) {
        const Core& core = core_at(openings_[next_opening_].core);
        while (core.first_member + next_member_ < core.end_member) {
          const Term member = members_[core.first_member + next_member_++];
          meter_.spend(6);
          if (is_core(member)) {
            open(member, next_opening_);
          } else if (is_free(member)) {
            return {member, next_opening_};
          }
        }
      }
    } while (open_next_violated());
    return {kNone, kNone};
  }

  // Each of the two explanations passes false soft literals to `mark`, and adds the enforced cores
  // that it relies on to `found`. Nothing is reported twice between calls of start_explaining().
  void start_explaining() { ++round_; }
  template <class Mark>
  void explain_excess(int violation, Mark mark, std::vector<Term>& found) {
    report(violations_[violation].core, found);
    explain_violation(violation, mark);
  }
  template <class Mark>
  void explain_opening(int index, Mark mark, std::vector<Term>& found) {
    for (; index != kNone; index = openings_[index].outer) {
      Opening& opening = openings_[index];
      if (std::exchange(opening.explained_in, round_) == round_) return;
      explain_violation(opening.violation, mark);
      if (opening.outer == kNone) report(opening.core, found);
    }
  }

  W threshold = 1;
  // Without it, a core is a member only of the next one, as a clique grows. A proof needs that.
  bool nests = true;

 private:
  struct TermState {
    W residual;
    int first_edge;  // to the cores that hold it
  };
  struct Edge {
    Term core;
    int next;
  };
  struct Core {
    int first_member, end_member;
    int last_violation = kNone, opening = kNone, reported_in = 0;
  };
  // One member of a core is violated once more.
  struct Violation {
    Term core;
    int previous;  // of the same core
    Lit literal;   // the member if it is a soft literal; otherwise
    int inner;     // the violation that was one too many for the member
    int explained_in;
  };
  // After this violation, the core may have no other.
  struct Opening {
    Term core;
    int violation;
    int outer;  // the opening of a core that holds it, or kNone if it is enforced itself
    int explained_in;
  };

  Core& core_at(Term term) { return cores_[term - variables_]; }

  void tell_cores(Term term, Lit literal, int inner) {
    for (int edge = terms_[term].first_edge; edge != kNone; edge = edges_[edge].next) {
      int& last = core_at(edges_[edge].core).last_violation;
      violations_.push_back({edges_[edge].core, last, literal, inner, 0});
      last = count_of(violations_) - 1;
      meter_.spend(20);
    }
  }

  void open(Term term, int outer) {
    Core& core = core_at(term);
    if (core.opening != kNone || core.last_violation == kNone) return;
    core.opening = count_of(openings_);
    openings_.push_back({term, core.last_violation, outer, 0});
  }

  bool open_next_violated() {
    if (next_violation_ == count_of(violations_)) return false;
    const Term term = violations_[next_violation_++].core;
    meter_.spend(20);
    if (is_enforced(term)) open(term, kNone);
    for (int edge = terms_[term].first_edge; edge != kNone; edge = edges_[edge].next)
      if (const int outer = opening_of(edges_[edge].core); outer != kNone) open(term, outer);
    return true;
  }

  void report(Term core, std::vector<Term>& found) {
    if (std::exchange(core_at(core).reported_in, round_) != round_) found.push_back(core);
  }

  template <class Mark>
  void explain_violation(int first, Mark mark) {
    pending_.assign(1, first);
    while (!pending_.empty()) {
      Violation& violation = violations_[pending_.back()];
      pending_.pop_back();
      if (std::exchange(violation.explained_in, round_) == round_) continue;
      if (violation.previous != kNone) pending_.push_back(violation.previous);
      violation.literal == kNoLit ? pending_.push_back(violation.inner) : mark(violation.literal);
    }
  }

  Meter& meter_;
  const int variables_;
  std::vector<TermState> terms_;
  std::vector<Core> cores_;
  std::vector<Edge> edges_;
  std::vector<Term> members_;
  std::vector<Violation> violations_;
  std::vector<Opening> openings_;
  std::vector<int> pending_;
  int next_violation_ = 0, next_opening_ = 0, next_member_ = 0, round_ = 0;
};

}  // namespace maxdpll::maxcdcl
