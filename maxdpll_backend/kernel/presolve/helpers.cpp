// Eliminates a variable that only relaxes clauses or names a gate, and returns its weight to
// clauses. The hard clauses are resolved as by Davis and Putnam, where that makes them no more
// (Eén and Biere). In each soft clause, the variable gives way to the condition under which the
// hard clauses let it be true, as Max-RES would have it.
#include "params/presolve.hpp"
#include "presolve/log.hpp"
#include "presolve/rules.hpp"
#include "presolve/skimming.hpp"
#include "presolve/small_solver.hpp"
#include "presolve/vertex.hpp"

namespace maxdpll::presolve {
namespace {

using Clause = std::vector<Lit>;  // sorted

bool contains(const Clause& clause, Lit literal) {
  return std::binary_search(clause.begin(), clause.end(), literal);
}

bool clash(const Clause& a, const Clause& b) {
  return std::any_of(a.begin(), a.end(), [&](Lit each) { return contains(b, negated(each)); });
}

bool subsumes(const Clause& a, const Clause& b) {
  return std::includes(b.begin(), b.end(), a.begin(), a.end());
}

Clause joined(const Clause& a, const Clause& b) {
  Clause both;
  both.reserve(a.size() + b.size());
  std::set_union(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
  return both;
}

class Elimination {
 public:
  explicit Elimination(Workspace& space) : space_(space), is_opposed_(2 * space.variables()) {}

  bool apply(Var variable) {
    const Lit positive = literal_of(variable, true);
    const Usage both = space_.usage_of(variable);
    const int forcing = space_.usage(positive).hard;
    if (both.hard == 0 || both.rows > 0 || both.clauses() > kMostClausesOfHelper) return false;
    if (forcing * (both.hard - forcing) > kMostResolvedPairs) return false;
    // A soft clause would give way to one for each condition, and to more where they overlap.
    for (Lit literal : {positive, negated(positive)})
      if (space_.usage(literal).is_rewarded() &&
          space_.usage(negated(literal)).hard > kMostConditions)
        return false;
    if (!is_promising(variable)) return false;
    if (both.hard > 1 && is_vertex(space_, variable, its_clauses_)) return false;
    load(variable);
    if (!resolve_hard()) return false;
    // The variable can take its wanted value wherever the hard clauses let it.
    const Lit wanted = space_.usage(positive).is_rewarded() ? positive : negated(positive);
    if (space_.usage(negated(wanted)).is_rewarded() && !is_defined()) return false;
    if (!substitute_soft()) return false;

    if (space_.log) log_substitutes(variable);
    for (const Clause& rest : hard_[negated(wanted) & 1])
      space_.stack.push_witness(negated(wanted), rest);
    space_.stack.push_true(wanted);
    space_.eliminate(variable);
    for (const Clause& clause : resolvents_) space_.add(clause, kHardWeight);
    for (const auto& [clause, weight] : substitutes_) space_.add(clause, weight);
    space_.propagate();
    return true;
  }

 private:
  using Weighted = std::pair<Clause, Wide>;

  // Most variables are no helpers, and this tells so quickly. Two clauses with different signs of
  // the variable make at least one new one, unless both are soft or they clash elsewhere. It
  // lists `its_clauses_`, for the steps that follow.
  bool is_promising(Var variable) {
    its_clauses_.clear();
    for (int side : {0, 1}) {
      space_.list_clauses_with(2 * variable + side, its_clauses_);
      starts_[side + 1] = its_clauses_.size();
    }
    // In a small gate many of them turn out to be the same.
    const int count = count_of(its_clauses_);
    int room = count <= kMostInGate ? count + count / 2 + 1 : count + 1;
    for (Lit own : {2 * variable, 2 * variable + 1})
      if (space_.usage(own).unit_weight > 0) room -= space_.usage(negated(own)).hard;
    for (std::size_t first = 0; first < starts_[1] && room >= 0; ++first) {
      const Span<Lit> literals = space_.literals(its_clauses_[first]);
      for (Lit literal : literals) is_opposed_[negated(literal)] = var_of(literal) != variable;
      for (std::size_t second = starts_[1]; second < starts_[2] && room >= 0; ++second) {
        if (!space_.is_hard(its_clauses_[first]) && !space_.is_hard(its_clauses_[second])) continue;
        const Span<Lit> others = space_.literals(its_clauses_[second]);
        room -=
            std::none_of(others.begin(), others.end(), [&](Lit each) { return is_opposed_[each]; });
      }
      for (Lit literal : literals) is_opposed_[negated(literal)] = 0;
    }
    return room >= 0;
  }

  void load(Var variable) {
    clauses_left_ = 0;
    literals_left_ = kSpareLiterals;
    for (Lit own : {literal_of(variable, true), literal_of(variable, false)}) {
      std::vector<Clause>& hard = hard_[own & 1];
      std::vector<Weighted>& soft = soft_[own & 1];
      hard.clear();
      soft.clear();
      const auto keep = [&](Span<Lit> literals, Wide weight) {
        Clause rest(literals.begin(), literals.end());
        rest.erase(std::find(rest.begin(), rest.end(), own));
        ++clauses_left_;
        literals_left_ += count_of(literals);
        space_.meter.spend(100);
        if (weight == kHardWeight) return hard.push_back(std::move(rest));
        soft.emplace_back(std::move(rest), weight);
      };
      for (std::size_t i = starts_[own & 1]; i < starts_[(own & 1) + 1]; ++i)
        keep(space_.literals(its_clauses_[i]), space_.weight(its_clauses_[i]));
      if (const Wide unit = space_.usage(own).unit_weight; unit > 0) keep({&own, &own + 1}, unit);
      std::stable_sort(hard.begin(), hard.end(),
                       [](const Clause& a, const Clause& b) { return a.size() < b.size(); });
    }
  }

  // False if the new clauses have outgrown the old.
  bool charge(const Clause& clause) {
    --clauses_left_;
    literals_left_ -= count_of(clause);
    return clauses_left_ >= 0 && literals_left_ >= 0;
  }
  void refund(const Clause& clause) {
    ++clauses_left_;
    literals_left_ += count_of(clause);
  }

  bool is_implied(const Clause& clause) {
    space_.meter.spend(50 + (2 + clause.size()) * (4 + resolvents_.size()));
    return std::any_of(resolvents_.begin(), resolvents_.end(),
                       [&](const Clause& hard) { return subsumes(hard, clause); });
  }

  bool resolve_hard() {
    resolvents_.clear();
    for (const Clause& a : hard_[0]) {
      for (const Clause& b : hard_[1]) {
        space_.meter.spend(5 + 3 * a.size());
        if (clash(a, b)) continue;
        Clause resolvent = joined(a, b);
        if (is_implied(resolvent)) continue;
        for (std::size_t i = resolvents_.size(); i-- > 0;) {
          if (!subsumes(resolvent, resolvents_[i])) continue;
          refund(resolvents_[i]);
          resolvents_.erase(resolvents_.begin() + i);
        }
        if (!charge(resolvent)) return false;
        resolvents_.push_back(std::move(resolvent));
      }
    }
    return true;
  }

  // Whether the hard clauses never leave the variable a choice.
  bool is_defined() {
    if (hard_[0].empty() || hard_[1].empty()) return false;
    std::map<Var, Var> numbers;
    ClauseList rests;
    for (const std::vector<Clause>& side : hard_) {
      for (const Clause& rest : side) {
        for (Lit literal : rest) {
          const Var number = numbers.try_emplace(var_of(literal), count_of(numbers)).first->second;
          rests.push_literal(literal_of(number, is_positive(literal)));
        }
        rests.end_clause();
        space_.meter.spend(50 * rest.size());
      }
    }
    return SmallSolver(rests, count_of(numbers), space_.meter).solve({}, kDefinitionEffort) ==
           Answer::kNoModel;
  }

  // A literal can be true just if the hard clauses with its negation hold without it. The soft
  // clause fails when its rest and any of those does, and must then be paid for only once.
  bool substitute_soft() {
    substitutes_.clear();
    first_substitutes_.assign(1, 0);
    Wide total = 0;
    for (int side : {0, 1}) {
      const std::vector<Clause>& conditions = hard_[1 - side];
      for (const auto& [rest, weight] : soft_[side]) {
        for (std::size_t i = 0; i < conditions.size(); ++i) {
          if (clash(rest, conditions[i])) continue;
          std::vector<Clause> pieces{joined(rest, conditions[i])};
          for (std::size_t earlier = 0; earlier < i; ++earlier) {
            pieces = where_it_holds(conditions[earlier], std::move(pieces));
            if (count_of(pieces) > kPiecesPerClauseLeft * (clauses_left_ + 1)) return false;
          }
          for (Clause& piece : pieces) {
            if (is_implied(piece)) continue;
            if (!charge(piece) || !space_.has_room_for(total += weight)) return false;
            substitutes_.emplace_back(std::move(piece), weight);
          }
        }
        first_substitutes_.push_back(count_of(substitutes_));
      }
    }
    return true;
  }

  void log_substitutes(Var variable) {
    auto first = first_substitutes_.begin();
    for (int side : {0, 1}) {
      for (const auto& [rest, weight] : soft_[side]) {
        std::vector<Clause> pieces;
        for (int at = *first++; at < *first; ++at) pieces.push_back(substitutes_[at].first);
        space_.log->substitute(joined(rest, {2 * variable + side}), pieces, weight);
      }
    }
  }

  // Clauses, no two false together, of which one is false when a piece is and the condition is not.
  std::vector<Clause> where_it_holds(const Clause& condition, std::vector<Clause> pieces) {
    std::vector<Clause> cut;
    for (Clause& piece : pieces) {
      space_.meter.spend(30 + 5 * piece.size());
      if (clash(piece, condition)) {
        cut.push_back(std::move(piece));
        continue;
      }
      for (Lit literal : condition) {
        if (contains(piece, literal)) continue;
        if (count_of(cut) > kPiecesPerClauseLeft * (clauses_left_ + 1)) return cut;
        space_.meter.spend(60 + 2 * piece.size());
        cut.push_back(joined(piece, {negated(literal)}));
        piece = joined(piece, {literal});
      }
    }
    return cut;
  }

  Workspace& space_;
  // Without the variable itself. The positive literal's come first.
  std::vector<Clause> hard_[2];
  std::vector<Weighted> soft_[2];
  std::vector<int> its_clauses_;
  std::size_t starts_[3] = {};            // of each literal's among them
  std::vector<std::uint8_t> is_opposed_;  // by literal, and all zeros between uses
  std::vector<Clause> resolvents_;
  std::vector<Weighted> substitutes_;
  std::vector<int> first_substitutes_;                 // of each soft clause, and then their end
  std::int64_t clauses_left_ = 0, literals_left_ = 0;  // that the new clauses may still have
};

// Those with few clauses go first: a gate's inputs are often defined by it too, but are in others.
template <class IsWanted>
int eliminate_where(Workspace& space, IsWanted is_wanted) {
  const Ticks deadline = space.meter.spent() + kLeastEliminationEffort +
                         kEliminationEffortPerItem * (Ticks{space.clauses()} + space.variables());
  Elimination elimination(space);
  std::vector<std::pair<int, Var>> ranked;
  int eliminated = 0;
  for (auto due = space.take_all(); !due.empty(); due = space.take_touched()) {
    ranked.clear();
    for (Var variable : due) {
      // A neighbour that has just lost its weight would otherwise wait for the next round.
      if (eliminated > 0 && fix_if_dominated(space, variable)) continue;
      const Usage both = space.usage_of(variable);
      if (both.hard > 0 && is_wanted(both)) ranked.emplace_back(both.clauses(), variable);
      space.meter.spend(10);
    }
    std::sort(ranked.begin(), ranked.end(), [&](const auto& a, const auto& b) {
      space.meter.spend(3);
      return a < b;
    });
    eliminated += skim(ranked, [&](const auto& each) {
      const Var variable = each.second;
      return space.meter.spent() <= deadline && space.is_open(variable) &&
             is_wanted(space.usage_of(variable)) && elimination.apply(variable);
    });
    if (space.meter.spent() > deadline) break;
  }
  return eliminated;
}

}  // namespace

int eliminate_relaxers(Workspace& space) {
  return eliminate_where(space, [](const Usage& both) {
    return both.hard == 1 && both.soft == 0 && both.unit_weight > 0;
  });
}

int eliminate_weighted_helpers(Workspace& space) {
  return eliminate_where(space, [](const Usage& both) { return both.is_rewarded(); });
}

int eliminate_weightless_helpers(Workspace& space) {
  return eliminate_where(
      space, [](const Usage& both) { return !both.is_rewarded() && both.hard <= kMostInGate; });
}

}  // namespace maxdpll::presolve
