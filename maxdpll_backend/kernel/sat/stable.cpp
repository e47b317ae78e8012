// The stable mode, which stays near the longest trail that it has had without a conflict.
#include "sat/solver.hpp"
#include "sat/walk.hpp"

namespace maxdpll::sat {

using namespace params::sat;

// The reasons of the clause's literals are rewarded too (Liang and others).
void Solver::note_stable_conflict() {
  spend(phases_.note_consistent(trail(), trail().end_of(trail().level() - 1)));
  rewarded_ = lesson().involved;
  is_rewarded_.resize(variables());
  for (Var variable : rewarded_) is_rewarded_[variable] = true;
  const std::size_t most = kMostRewardedPerInvolved * rewarded_.size();
  for (Lit literal : lesson().clause) {
    const Reason& reason = trail().reason_of(literal);
    if (reason.is_chosen() || rewarded_.size() > most) continue;
    for (Lit cause : literals_of(reason))
      if (trail().level_of(cause) > 1 && !std::exchange(is_rewarded_[var_of(cause)], true))
        rewarded_.push_back(var_of(cause));
  }
  for (Var variable : rewarded_) is_rewarded_[variable] = false;
  spend(20 * rewarded_.size());
  order_.reward(rewarded_, kActivityDecay);
}

// It goes back to its guide. Without one, it takes its best trail and a walk by turns.
void Solver::rephase() {
  go_back_to(1);
  const Ticks share =
      std::min((counters_.ticks - last_walked_) / kInverseWalkingShare, kLongestWalk);
  if (!guide_.empty()) {
    std::copy(guide_.begin(), guide_.end(), phases_.saved.begin());
  } else if (rephasings_ % 2 == 1 && !has_rows() && share > kWalkPerClause * counters_.clauses) {
    walk(*this, phases_.saved, random_, share);
    last_walked_ = counters_.ticks;
  } else {
    phases_.reset_to_best();
  }
  phases_.aim_anew();
  spend(variables());
  next_rephasing_ = counters_.conflicts + kRephasingGapGrowth * ++rephasings_;
}

}  // namespace maxdpll::sat
