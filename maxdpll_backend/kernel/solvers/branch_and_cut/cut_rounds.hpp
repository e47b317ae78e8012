// Which cuts the root gets, and for how long.
//
// Cliques, and the covers, roundings and hulls of single rows, are sparse, and come first.
// Zero-half cuts, and then Gomory's, are denser and slow every later pivot. So each kind comes on
// trial, and stays only if it closes enough of the gap.
#pragma once

#include "params/branch_and_cut.hpp"
#include "solvers/branch_and_cut/bounder.hpp"

namespace maxdpll::branch_and_cut {

class CutRounds {
 public:
  CutRounds(Bounder& bounder, Toolbox& tools) : bounder_(bounder), tools_(tools) {}

  // The relaxation has just been solved. False if it is left as it is, and there is no more to do.
  bool next(Relaxation& relaxation) {
    const double estimate = bounder_.estimate();
    if (rounds_ == 0) begin_phase(relaxation);
    relaxation.note_idle_rows();
    if (phase_ != Phase::kDone && is_paying(relaxation) && add_cuts(relaxation)) {
      lagging_estimate_ = (lagging_estimate_ + estimate) / 2;
      ++rounds_;
      return true;
    }
    const bool is_undone = before_trial_ && !is_enough(estimate - first_estimate_);
    if (is_undone) relaxation = *before_trial_;
    before_trial_.reset();
    phase_ = next_phase();
    if (phase_ == Phase::kDone) return is_undone;
    before_trial_ = relaxation;
    rounds_ = 0;
    return true;
  }

 private:
  enum class Phase { kSparse, kZeroHalf, kTableau, kDone };

  Phase next_phase() const {
    if (tools_.is_packing) return Phase::kDone;
    if (phase_ == Phase::kSparse) return Phase::kZeroHalf;
    return phase_ == Phase::kZeroHalf ? Phase::kTableau : Phase::kDone;
  }

  // For the cuts on trial to stay, if the bound had risen by `outlook` more.
  bool is_enough(double gain, double outlook = 0) const {
    const double share = phase_ == Phase::kTableau ? kLeastTableauShare : kLeastZeroHalfShare;
    return gain + outlook >= share * (gain + gap());
  }

  double gap() const { return static_cast<double>(tools_.goal.limit()) + 1 - bounder_.estimate(); }

  void begin_phase(const Relaxation& relaxation) {
    first_estimate_ = lagging_estimate_ = bounder_.estimate();
    first_entries_ = static_cast<double>(relaxation.entries());
  }

  // By what recent rounds have gained. The more the matrix has grown, the more that must be.
  bool is_paying(const Relaxation& relaxation) const {
    if (rounds_ <= kFreeCutRounds) return true;
    const double estimate = bounder_.estimate(), gain = estimate - first_estimate_;
    const double recent = estimate - lagging_estimate_;
    if (before_trial_ && !is_enough(gain, kTableauOutlook * recent)) return false;
    const double growth =
        tools_.is_packing ? 1
                          : std::max(1.0, relaxation.entries() / (first_entries_ + kFewEntries));
    const bool is_near_hull = hull_cuts_ > 0 && phase_ == Phase::kSparse;
    const double progress = is_near_hull ? kLeastHullProgress : kLeastCutProgress;
    return rounds_ < kMostCutRounds &&
           recent > progress * growth * std::min(gap(), kGapInGains * gain);
  }

  bool add_cuts(Relaxation& relaxation) {
    cuts_.clear();
    const int first_origin = tools_.origins ? tools_.origins->size() : 0;
    const auto most_entries =
        static_cast<std::size_t>(kFewEntries + kCutEntriesShare * first_entries_);
    if (phase_ == Phase::kZeroHalf) {
      tools_.cuts.add_zero_half(relaxation, kParityTicksPerEntry * most_entries, cuts_);
    } else {
      const auto ticks = static_cast<Ticks>(kHullTicksPerEntry * (first_entries_ - kFewEntries));
      hull_cuts_ =
          tools_.cuts.add_from_rows(relaxation, phase_ == Phase::kSparse ? ticks : 0, cuts_);
      tools_.counts.hull_cuts += hull_cuts_;
    }
    if (phase_ == Phase::kTableau)
      tools_.cuts.add_from_tableau(relaxation, kTableauTicksPerEntry * most_entries, cuts_);
    // The first odd sum is the dearest to escape, but may be too long to count as deep.
    const int sure = phase_ == Phase::kZeroHalf && !cuts_.empty();
    tools_.cuts.select(bounder_.point(), most_entries, sure, cuts_);
    if (tools_.origins) tools_.origins->keep_only(first_origin, cuts_);
    tools_.counts.cuts += cuts_.size();
    if (phase_ == Phase::kZeroHalf) tools_.counts.zero_half_cuts += cuts_.size();
    if (phase_ == Phase::kSparse)
      for (Constraint& cut : cuts_) cut.pool_index = tools_.pool.add(cut);
    return bounder_.add_with_cliques(relaxation, cuts_);
  }

  Bounder& bounder_;
  Toolbox& tools_;
  Phase phase_ = Phase::kSparse;
  int hull_cuts_ = 0;  // of the last round
  int rounds_ = 0;     // of this phase, as are the next three
  double first_estimate_ = 0, lagging_estimate_ = 0, first_entries_ = 0;
  std::optional<Relaxation> before_trial_;
  std::vector<Constraint> cuts_;
};

}  // namespace maxdpll::branch_and_cut
