// A lower bound from inconsistent subsets that share no weight (Li, Manyà and Planes: MaxSatz).
// Small subsets are resolved into the empty clause for the whole subtree, as in MiniMaxSat.
#pragma once

#include "params/inconsistent_subsets.hpp"
#include "solvers/inconsistent_subsets/dive.hpp"
#include "solvers/inconsistent_subsets/subset_log.hpp"

namespace maxdpll::inconsistent_subsets {

template <class W>
class SubsetBound {
 public:
  SubsetBound(int variables, int most_clauses, W typical_weight, bool needs_proof,
              SubsetLog<W>* log, Meter& meter)
      : needs_proof_(needs_proof),
        log_(log),
        propagator_(variables, most_clauses, meter),
        spare_(propagator_),
        dive_(propagator_, spare_, typical_weight),
        most_clauses_(most_clauses),
        typical_(typical_weight),
        occurrences_(2 * variables) {}

  // Stops at `top`. It may change the residue into an equivalent one.
  W compute(Residue<W>& residue, W top) {
    W gap = top - residue.lower;
    spare_.load(residue, std::min(residue.count + kRoomForCompensation, most_clauses_),
                crumb_for(gap));
    take_by_units(residue, gap);
    // Probing is wasted on a node that must branch anyway, and the parent's gain tells which must.
    if (gap - residue.probing_gain > dive_.reach()) {
      residue.probing_gain += std::max(kProbingRise * typical_, gap / kInverseProbingRise);
    } else if (gap > 0) {
      const W before = gap;
      take_by_probing(residue, gap);
      // Light clauses may decide what the heavy ones leave.
      while (gap > 0 && kCrumbShrinking * crumb_for(gap) <= spare_.crumb()) {
        spare_.lower_crumb(residue, crumb_for(gap));
        take_by_units(residue, gap);
        take_by_probing(residue, gap);
      }
      residue.probing_gain = before - gap;
    }
    if (gap == 0) return top;
    consequences_.assign(propagator_.consequences().begin(), propagator_.consequences().end());
    // A dive counts on subsets that are unlocked, for which a proof has no steps.
    if (needs_proof_ || gap > dive_.reach() || !dive_.closes(residue.free, gap)) return top - gap;
    ++closed_by_dives;
    return top;
  }

  // Hardening: assigns what follows from clauses whose spare weight would close the gap.
  int harden(Residue<W>& residue, W gap) {
    const auto is_hard_if_alive = [&](W spare) { return spare >= gap || spare < spare_.crumb(); };
    bool all_hard = true;
    for (int index = 0; index < residue.count && all_hard; ++index)
      all_hard = is_hard_if_alive(spare_.of_clause(index));
    int assigned = 0;
    for (Var variable : residue.free) {
      for (Lit literal : {literal_of(variable, true), literal_of(variable, false)}) {
        all_hard &= is_hard_if_alive(spare_.of_unit(literal));
        if (spare_.of_unit(literal) < gap) continue;
        residue.assign(literal);
        ++assigned;
      }
    }
    if (!all_hard || needs_proof_) return assigned;
    for (Lit literal : consequences_) residue.assign(literal);
    return std::max(assigned, count_of(consequences_));
  }

  std::uint64_t subsets = 0, resolved = 0, closed_by_dives = 0;

 private:
  // Less spare weight than this is not worth a subset.
  W crumb_for(W gap) const {
    return std::max<W>(1, std::min(typical_ / kCrumbsPerTypical, gap / kCrumbsPerGap));
  }

  void take_by_units(Residue<W>& residue, W& gap) {
    while (gap > 0 && propagator_.find_by_units()) take_subset(residue, gap);
  }

  void take_by_probing(Residue<W>& residue, W& gap) {
    choose_candidates(residue);
    while (gap > 0 && propagator_.find_by_probing(candidates_)) {
      take_subset(residue, gap);
      take_by_units(residue, gap);
    }
  }

  void choose_candidates(const Residue<W>& residue) {
    propagator_.count_occurrences(residue.free, 1, occurrences_);
    candidates_.clear();
    for (Var variable : residue.free) {
      const Lit positive = literal_of(variable, true);
      const int with_true = occurrences_[positive], with_false = occurrences_[positive + 1];
      // Both signs must fail, so the one that propagates less is tried first.
      if (std::min(with_true, with_false) >= kFewestEachSign &&
          with_true + with_false >= kFewestBothSigns)
        candidates_.push_back(literal_of(variable, with_false <= with_true));
    }
  }

  void take_subset(Residue<W>& residue, W& gap) {
    const W weight = spare_.worth(gap);
    ++subsets;
    gap -= weight;
    const bool resolves = gap > 0 && is_worth_resolving(residue);
    if (log_ && !resolves) log_->add(propagator_, weight);
    if (gap == 0) return;
    spare_.claim(weight);
    if (resolves) {
      resolve(residue, weight);
    } else if (propagator_.locks().count() + kLocksForDives < Locks::kMostSubsets) {
      spare_.lock(weight);
    }
  }

  bool is_worth_resolving(const Residue<W>& residue) {
    const Subset& subset = propagator_.subset();
    const int ternary = count_of(subset.units) - 2;
    const int room = std::min(propagator_.clauses().room(),
                              most_clauses_ - residue.count - count_of(residue.long_clauses));
    return subset.implied && ternary <= kMostResolvedTernaries &&
           count_of(subset.clauses) + 2 * ternary <= room;
  }

  // Max-RES down the tree. Units a and b with (l ∨ ¬a ∨ ¬b) become the unit l, with (a ∨ ¬l),
  // (b ∨ ¬l) and (a ∨ b ∨ l) in compensation. With one premise it is a step of chain resolution.
  void resolve(Residue<W>& residue, W weight) {
    const Subset& subset = propagator_.subset();
    const Lit padding = propagator_.clauses().padding();
    const auto compensate = [&](Lit a, Lit b, Lit c) {
      if (a > b) std::swap(a, b);
      const Triple literals = triple(a, b, c);
      if (residue.count == count_of(residue.clauses)) residue.clauses.emplace_back();
      residue.clauses[residue.count++] = {literals, weight};
      spare_.add_clause(literals, weight);
    };
    for (std::size_t i = 0; i < subset.clauses.size(); ++i) {
      const Lit implied = subset.implied[i];
      Spare<W>::take(residue.clauses[subset.clauses[i]].weight, weight);
      Lit premises[2] = {}, *next = premises;
      for (Lit literal : Triple(residue.clauses[subset.clauses[i]].literals))
        if (literal != implied && literal != padding) *next++ = negated(literal);
      if (log_ && next == premises + 1) log_->rewriting.link(premises[0], implied, weight);
      if (log_ && next == premises + 2)
        log_->rewriting.join(premises[0], premises[1], implied, weight);
      compensate(premises[0], negated(implied), padding);
      if (next == premises + 1) continue;
      compensate(premises[1], negated(implied), padding);
      compensate(premises[0], premises[1], implied);
    }
    for (Lit literal : subset.units) Spare<W>::take(residue.units[literal], weight);
    residue.lower += weight;
    ++resolved;
  }

  const bool needs_proof_;
  SubsetLog<W>* const log_;  // null without a proof
  Propagator propagator_;
  Spare<W> spare_;
  Dive<W> dive_;
  const int most_clauses_;
  const W typical_;
  std::vector<int> occurrences_;   // of each literal
  std::vector<Lit> candidates_;    // for probing
  std::vector<Lit> consequences_;  // of what is alive
};

}  // namespace maxdpll::inconsistent_subsets
