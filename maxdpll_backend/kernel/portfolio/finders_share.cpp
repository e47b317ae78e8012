#include "portfolio/finders_share.hpp"

#include "params/policy.hpp"

namespace maxdpll {

using namespace params::finders;

FindersShare::FindersShare(const Features& features, int methods)
    : turn_(features.long_turn()),
      fair_try_(kTurnsInFairTry * turn_),
      bandit_(methods, kMemory, kLeastWeight) {}

void FindersShare::note(int method, double appeal, Ticks ticks, double gain) {
  spent_ += ticks;
  if (gain > 0) last_find_ = spent_, is_beaten_ = false;
  bandit_.note(method, gain, ticks, appeal);
}

bool FindersShare::is_urgent(const Prospect& proof) const {
  if (!proof.ticks_left || *proof.ticks_left > kFewTurnsLeft * turn_) return false;
  return spent_ == last_find_ && spent_ < kUrgentShare * *proof.ticks_left;
}

double FindersShare::ratio(const Prospect& proof) const {
  const double wanted = wanted_ratio(proof);
  return proof.closing > kClosingShare ? std::min(wanted, kRatioWhileClosing) : wanted;
}

double FindersShare::wanted_ratio(const Prospect& proof) const {
  const bool has_stalled = spent_ > std::max(kStallFactor * last_find_, fair_try_);
  const double most =
      std::clamp(proof.gap / kGapPerRatio, has_stalled ? kLeastRatio : kRatioIfNear, kLargestRatio);
  const double age = proof.spent / kRampTicks, ramp = std::min({age * age, age, most});
  const bool is_in_sight = proof.outlook <= kInSight * proof.spent;
  const double usual = is_in_sight || has_stalled ? std::min(ramp, kLeastRatio) : ramp;
  if (is_in_sight || !proof.ticks_left || proof.outlook < kDoubt * *proof.ticks_left) return usual;

  // No proof is likely within the limit, so the model is the answer.
  const double total = proof.spent + spent_, gone = total / (total + *proof.ticks_left + 1);
  if (gone < kGoneBeforeGivingUp) return usual;
  const double last =
      !has_stalled ? kLastRatio : (is_beaten_ ? kLastRatioIfBeaten : kLastRatioIfStalled);
  const double rising = std::min(gone * last, most);
  const double one_thread = proof.threads > 1 ? 1.0 / (proof.threads - 1) : 0;
  return std::max({usual, rising, one_thread});
}

}  // namespace maxdpll
