// Shows by cases that some variables cost at least what their table says.
#include "params/presolve.hpp"
#include "presolve/log.hpp"
#include "presolve/pair_table.hpp"
#include "presolve/small_solver.hpp"

namespace maxdpll::presolve {
namespace {

// Its own variables are the neighbours, the members with a weight, and the others, in that order.
class Cases {
 public:
  Cases(Workspace& space, Span<Var> members, const PairTable& table)
      : space_(space), table_(table), variables_(table.neighbours) {
    std::vector<int> clauses;
    for (const bool is_weighted : {true, false})
      for (Var member : members)
        if (space.usage_of(member).is_rewarded() == is_weighted) variables_.push_back(member);
    for (Var member : members) {
      for (Lit literal : {literal_of(member, true), literal_of(member, false)}) {
        space.list_clauses_with(literal, clauses);
        keep({&literal, &literal + 1}, space.usage(literal).unit_weight);
      }
    }
    std::sort(clauses.begin(), clauses.end());
    clauses.erase(std::unique(clauses.begin(), clauses.end()), clauses.end());
    for (int clause : clauses) keep(space.literals(clause), space.weight(clause));
    solver_.emplace(hard_, count_of(variables_), space.meter);
  }

  bool log() {
    // What the hard clauses rule out must outlive the subproof for the costs.
    ClauseList impossible, too_cheap;
    for (int entry = 0; entry < table_.entries(); ++entry) {
      assumed_.clear();
      for (int bit = 0; bit < count_of(table_.neighbours); ++bit)
        assumed_.push_back(literal_of(bit, entry >> bit & 1));
      const Wide cost = table_.costs[entry];
      if (!refute(cost, cost == kHardWeight ? impossible : too_cheap)) return false;
    }
    if (count_of(table_.neighbours) == 2) {
      assumed_.assign(1, literal_of(0, false));
      note(std::min(table_.costs[0], table_.costs[2]) == kHardWeight ? impossible : too_cheap);
    }
    Log::Weighted others;
    table_.for_each_clause([&](Span<Lit> clause, Wide weight) {
      if (weight < kHardWeight)
        others.emplace_back(Log::Clause(clause.begin(), clause.end()), weight);
    });
    for (int index = 0; index < impossible.size(); ++index) space_.log->derive(impossible[index]);
    space_.log->substitute(soft_, others, too_cheap);
    return true;
  }

 private:
  Lit inner(Lit literal) const {
    const auto place = std::find(variables_.begin(), variables_.end(), var_of(literal));
    return literal_of(static_cast<Var>(place - variables_.begin()), is_positive(literal));
  }

  void keep(Span<Lit> clause, Wide weight) {
    if (weight == 0) return;
    ClauseList& list = weight == kHardWeight ? hard_ : inner_soft_;
    for (Lit literal : clause) list.push_literal(inner(literal));
    list.end_clause();
    if (weight != kHardWeight)
      soft_.emplace_back(Log::Clause(clause.begin(), clause.end()), weight);
  }

  // Lists clauses that end with one against the assumptions. False if that takes too many.
  bool refute(Wide least, ClauseList& cases) {
    if (++tried_ > kMostLoggedCases) return false;
    if (solver_->propagates(assumed_) && paid() < least) {
      Var open = 0;
      while (solver_->is_true(literal_of(open, true)) || solver_->is_true(literal_of(open, false)))
        if (++open == count_of(variables_)) throw std::logic_error("a table's cost is too high");
      for (bool value : {false, true}) {
        assumed_.push_back(literal_of(open, value));
        if (!refute(least, cases)) return false;
        assumed_.pop_back();
      }
    }
    note(cases);
    return true;
  }

  Wide paid() {
    const auto is_false = [&](Lit literal) { return solver_->is_true(negated(literal)); };
    Wide cost = 0;
    for (int index = 0; index < inner_soft_.size(); ++index)
      if (std::all_of(inner_soft_[index].begin(), inner_soft_[index].end(), is_false))
        cost += soft_[index].second;
    space_.meter.spend(20 + 3 * inner_soft_.literals().size());
    return cost;
  }

  void note(ClauseList& cases) const {
    for (Lit literal : assumed_)
      cases.push_literal(literal_of(variables_[var_of(literal)], !is_positive(literal)));
    cases.end_clause();
  }

  Workspace& space_;
  const PairTable& table_;
  std::vector<Var> variables_;
  ClauseList hard_, inner_soft_;
  Log::Weighted soft_;
  std::optional<SmallSolver> solver_;
  std::vector<Lit> assumed_;
  int tried_ = 0;
};

}  // namespace

bool PairTable::is_logged(Workspace& space, Span<Var> members) const {
  return !space.log || Cases(space, members, *this).log();
}

}  // namespace maxdpll::presolve
