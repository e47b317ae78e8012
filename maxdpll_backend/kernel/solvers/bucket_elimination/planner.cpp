#include "solvers/bucket_elimination/planner.hpp"

#include <numeric>
#include <tuple>

#include "params/bucket_elimination.hpp"
#include "solvers/bucket_elimination/sweeps.hpp"

namespace maxdpll::bucket_elimination {

void Planner::improve(Ticks ticks) {
  while (stage_ != Stage::kDone && is_worth_going_on(ticks)) {
    const Ticks before = meter_.spent();
    advance();
    spent_ += meter_.spent() - before;
  }
  if (stage_ == Stage::kDone) structure_.reset();
}

bool Planner::is_worth_going_on(Ticks ticks) const {
  const Ticks one_pass = 40 * (static_cast<Ticks>(clauses_.literals().size()) + variables_);
  if (spent_ + one_pass > ticks / kInversePlanningShare) return false;
  if (Ticks{1} << std::min(least_width_, 60) > ticks) return false;
  if (min_fill_ && min_fill_->cells() > ticks) return false;
  const bool is_long_shot = best_ && !best_->fits() && spent_ > kPassesInFairTry * one_pass;
  if (is_long_shot && spent_ > ticks / kInverseLongShotShare) return false;
  const Ticks trifle = std::clamp<Ticks>(ticks / kInverseTrifleShare, kLeastTrifle, kLargestTrifle);
  return !best_ || !best_->fits() ||
         spent_ + one_pass < trifle + best_->ticks / kInverseSavingShare;
}

void Planner::advance() {
  switch (stage_) {
    case Stage::kBound:
      least_width_ = least_width(structure_.emplace(clauses_, variables_, meter_), meter_);
      stage_ = Stage::kAsNumbered;
      break;
    case Stage::kAsNumbered:
      sweep_.resize(variables_);
      std::iota(sweep_.begin(), sweep_.end(), 0);
      consider(sweep_);
      stage_ = Stage::kEndToEnd;
      break;
    case Stage::kEndToEnd:
      sweep_ = end_to_end(*structure_, false, meter_);
      consider(sweep_);
      // A formula that must be refused needs an ordering only to have its width named.
      stage_ = least_width_ > kWidest ? Stage::kDone : Stage::kSmoothed;
      break;
    case Stage::kSmoothed:
      sweep_ = smoothed(std::move(sweep_), *structure_, meter_);
      consider(sweep_);
      stage_ = Stage::kMirrored;
      break;
    case Stage::kMirrored:
      consider(end_to_end(*structure_, true, meter_));
      stage_ = Stage::kMinFill;
      break;
    case Stage::kMinFill:
      if (!min_fill_) min_fill_.emplace(*structure_, std::move(sweep_), meter_);
      if (min_fill_->step() && (!best_->fits() || min_fill_->cells() < best_->ticks)) break;
      consider(min_fill_->order());
      min_fill_.reset();
      stage_ = Stage::kDone;
      break;
    case Stage::kDone:
      break;
  }
}

void Planner::consider(const Ordering& order) {
  Plan plan = plan_along(order, *structure_, cell_bytes_, meter_);
  const auto rank = [](const Plan& each) {
    return std::tuple(!each.fits(), std::max(each.width, kWidest), each.ticks);
  };
  if (!best_ || rank(plan) < rank(*best_)) best_ = std::move(plan);
}

}  // namespace maxdpll::bucket_elimination
