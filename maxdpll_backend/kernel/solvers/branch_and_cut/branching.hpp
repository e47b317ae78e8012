// Reliability branching (Achterberg, Koch and Martin): a variable is rated by its pseudo-costs, and
// both its sides are tried out while those rest on too little.
#pragma once

#include "params/branch_and_cut.hpp"
#include "solvers/branch_and_cut/bounder.hpp"

namespace maxdpll::branch_and_cut {

struct Choice {
  Lit literal = kNoLit;
  bool is_forced = false;  // a trial closed the other side
  double first_share = 0.5;
};

class Branching {
 public:
  Branching(Bounder& bounder, Toolbox& tools) : bounder_(bounder), tools_(tools) {}

  // False if the solution is whole.
  bool list_candidates(const Relaxation& relaxation) {
    candidates_.clear();
    for (int column = 0; column < relaxation.columns(); ++column) {
      const double value = relaxation.value(column);
      if (!(value > kWhole && value < 1 - kWhole)) continue;
      const Var variable = relaxation.variable(column);
      if (!bounder_.assignment.is_free(variable)) continue;
      const PseudoCosts& costs = tools_.pseudo_costs;
      candidates_.push_back({variable, column, value,
                             costs.gain(literal_of(variable, true), 1 - value),
                             costs.gain(literal_of(variable, false), value)});
    }
    tools_.meter.spend(2 * relaxation.columns() + 20 * candidates_.size());
    return !candidates_.empty();
  }

  // Among the candidates, with trials of so many pivots until the meter reaches `deadline`.
  Choice choose(Relaxation& relaxation, int most_pivots, Ticks deadline, bool seeks_model,
                bool is_thorough) {
    if (tools_.meter.spent() < deadline) rate_untried(relaxation);
    const double gap = static_cast<double>(tools_.goal.limit()) - bounder_.estimate();
    gap_ = std::max(gap, 0.0) + 1;
    double total = 0;
    for (const Candidate& each : candidates_) total += std::min(each.up + each.down, gap_);
    floor_ = kLeastFloor + kFloorShare * total / count_of(candidates_);
    const auto better = [&](const Candidate& a, const Candidate& b) { return merit(a) > merit(b); };
    const int sorted =
        tools_.meter.spent() < deadline ? std::min(count_of(candidates_), kMostRated) : 1;
    std::partial_sort(candidates_.begin(), candidates_.begin() + sorted, candidates_.end(), better);
    const auto [reliable, patience] = is_thorough ? kThoroughRating : kQuickRating;
    const Candidate* best = nullptr;
    for (int position = 0, idle = 0; position < sorted && idle < patience; ++position) {
      Candidate& each = candidates_[position];
      const bool is_reliable = tools_.pseudo_costs.observations(each.variable) >= reliable;
      if (!is_reliable && tools_.meter.spent() < deadline) {
        if (const Lit forced = try_both(relaxation, each, most_pivots); forced != kNoLit)
          return {forced, true};
      }
      if (!best || better(each, *best)) {
        best = &each;
        idle = 0;
      } else {
        ++idle;
      }
    }
    // Good models lie on the side that gains less. But ruling out one of a group decides next to
    // nothing, so there a proof takes the other, whose small tree soon teaches the pseudo-costs.
    const bool is_up =
        (best->up < best->down) == (seeks_model || !tools_.is_in_group[best->variable]);
    const double first = std::min(is_up ? best->up : best->down, gap_) + floor_;
    const double second = std::min(is_up ? best->down : best->up, gap_) + floor_;
    return {literal_of(best->variable, is_up), false,
            std::clamp(second / (first + second), kLeastSideShare, kMostSideShare)};
  }

  // In a packing, pseudo-costs say little, and trials cost more than they save. The side that
  // takes the reward rules much else out, so most of the work is on the other.
  Choice choose_by_weight(const Relaxation& relaxation) const {
    const Conflicts& conflicts = tools_.conflicts;
    Bits free(conflicts.words());
    for (int vertex = 0; vertex < conflicts.size(); ++vertex)
      if (bounder_.assignment.is_free(var_of(conflicts.literal(vertex))))
        insert(free.data(), vertex);
    tools_.meter.spend(3 * conflicts.size() + candidates_.size() * (20 + 4 * free.size()));
    Choice choice{kNoLit, false, kLeastSideShare};
    double best = -1;
    for (const Candidate& each : candidates_) {
      const double cost = relaxation.cost(each.column);
      const double taken = cost < 0 ? each.value : 1 - each.value;
      const Lit taking = literal_of(each.variable, cost < 0);
      const int vertex = conflicts.vertex(taking);
      const int degree = vertex == Conflicts::kNoVertex ? 1
                                                        : count_common(conflicts.neighbours(vertex),
                                                                       free.data(), count_of(free));
      const double merit =
          taken * taken * (1 - taken) * cost * cost * degree / relaxation.norm(each.column);
      if (choice.literal != kNoLit && !(merit > best)) continue;
      best = merit;
      choice.literal = taking;
    }
    return choice;
  }

  // For when rounding errors keep a node open. The costliest variable goes first, since the errors
  // shrink with the costs that are left.
  Choice choose_blindly(const Relaxation& relaxation) const {
    Choice choice;
    double costliest = -1;
    for (int column = 0; column < relaxation.columns(); ++column) {
      const Var variable = relaxation.variable(column);
      const double cost = std::abs(relaxation.cost(column));
      if (!bounder_.assignment.is_free(variable) || cost <= costliest) continue;
      costliest = cost;
      choice.literal = literal_of(variable, relaxation.value(column) > 0.5);
    }
    tools_.meter.spend(3 * relaxation.columns());
    tools_.counts.blind_branches += choice.literal != kNoLit;
    return choice;
  }

 private:
  struct Candidate {
    Var variable;
    int column;
    double value, up, down;  // and what the bound may gain on either side
  };

  // Where most are untried, the few trials should go to those that have no cheap way to move.
  void rate_untried(Relaxation& relaxation) {
    const auto is_untried = [&](const Candidate& each) {
      return tools_.pseudo_costs.observations(each.variable) == 0;
    };
    const auto untried = std::count_if(candidates_.begin(), candidates_.end(), is_untried);
    if (untried < kMostRated) return;
    const std::vector<double>& stiffnesses = relaxation.stiffnesses();
    double mean = 0;
    for (const Candidate& each : candidates_) mean += std::log(stiffnesses[each.column]);
    mean /= count_of(candidates_);
    for (Candidate& each : candidates_) {
      if (!is_untried(each)) continue;
      const double factor =
          std::exp(kTrustInStiffness * (std::log(stiffnesses[each.column]) - mean));
      each.up *= factor;
      each.down *= factor;
    }
    tools_.meter.spend(60 * candidates_.size());
  }

  double merit(const Candidate& each) const {
    return (std::min(each.up, gap_) + floor_ * (1 - each.value)) *
           (std::min(each.down, gap_) + floor_ * each.value);
  }

  // Returns the literal that must hold, if one side is closed.
  Lit try_both(const Relaxation& relaxation, Candidate& candidate, int most_pivots) {
    for (const bool is_up : {true, false}) {
      const Lit literal = literal_of(candidate.variable, is_up);
      const auto [is_closed, gain] = bounder_.try_literal(relaxation, literal, most_pivots);
      tools_.pseudo_costs.note(literal, is_up ? 1 - candidate.value : candidate.value, gain);
      if (is_closed) return negated(literal);
      (is_up ? candidate.up : candidate.down) = gain > 0 ? gain : 0;
    }
    return kNoLit;
  }

  Bounder& bounder_;
  Toolbox& tools_;
  std::vector<Candidate> candidates_;
  double gap_ = 1;  // no gain counts for more, since this much closes the node
  double floor_ = 0;
};

}  // namespace maxdpll::branch_and_cut
