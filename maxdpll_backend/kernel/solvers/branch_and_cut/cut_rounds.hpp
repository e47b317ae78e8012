// Which cuts the root gets, and for how long.
//
// Cliques, covers and roundings of single rows are sparse, and come first. Gomory's cuts are dense
// and slow every later pivot, so they come on trial, and stay only if they close much of the gap.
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
    const double gain = estimate - first_estimate_;
    if (phase_ == Phase::kSparse && !tools_.is_packing) {
      phase_ = Phase::kTableau;
      before_tableau_ = relaxation;
      rounds_ = 0;
      return true;
    }
    const bool is_undone = phase_ == Phase::kTableau && gain < kLeastTableauShare * (gain + gap());
    if (is_undone) relaxation = *before_tableau_;
    before_tableau_.reset();
    phase_ = Phase::kDone;
    return is_undone;
  }

 private:
  enum class Phase { kSparse, kTableau, kDone };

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
    if (phase_ == Phase::kTableau &&
        gain + kTableauOutlook * recent < kLeastTableauShare * (gain + gap()))
      return false;
    const double growth =
        tools_.is_packing ? 1
                          : std::max(1.0, relaxation.entries() / (first_entries_ + kFewEntries));
    return rounds_ < kMostCutRounds &&
           recent > kLeastCutProgress * growth * std::min(gap(), kGapInGains * gain);
  }

  bool add_cuts(Relaxation& relaxation) {
    cuts_.clear();
    const auto most_entries =
        static_cast<std::size_t>(kFewEntries + kCutEntriesShare * first_entries_);
    tools_.cuts.add_from_rows(relaxation, cuts_);
    if (phase_ == Phase::kTableau)
      tools_.cuts.add_from_tableau(relaxation, kTableauTicksPerEntry * most_entries, cuts_);
    tools_.cuts.select(bounder_.point(), most_entries, cuts_);
    tools_.counts.cuts += cuts_.size();
    if (phase_ == Phase::kSparse)
      for (Constraint& cut : cuts_) cut.pool_index = tools_.pool.add(cut);
    return bounder_.add_with_cliques(relaxation, cuts_);
  }

  Bounder& bounder_;
  Toolbox& tools_;
  Phase phase_ = Phase::kSparse;
  int rounds_ = 0;  // of this phase, as are the next three
  double first_estimate_ = 0, lagging_estimate_ = 0, first_entries_ = 0;
  std::optional<Relaxation> before_tableau_;
  std::vector<Constraint> cuts_;
};

}  // namespace maxdpll::branch_and_cut
