#include "portfolio/record.hpp"

#include <algorithm>
#include <cmath>

#include "params/policy.hpp"

namespace maxdpll {

using namespace params::portfolio;

void Record::note(Ticks ticks, const Progress& own, const Snapshot& now, bool has_model) {
  progress = own;
  if (own.is_set_up && !first_lower) first_lower = own.lower;
  spent += std::max<Ticks>(ticks, 1);
  // The later half of its work is what counts, since bounds rise fastest at first.
  while (marks_.size() > 2 && marks_[2].spent < spent / 2) marks_.erase(marks_.begin() + 1);
  double forecast = INFINITY;
  if (!marks_.empty() && spent >= kLeastEvidence) {
    const Mark& then = marks_[marks_.size() > 1 && marks_[1].spent <= spent / 2];
    forecast = forecast_since(then, now, has_model);
    const bool is_overdue = then.spent + 2 * then.forecast < spent;
    outlook = std::max(forecast, is_overdue * kOutlookIfOverdue * spent);
  }
  marks_.push_back({spent, own.lower, own.share_done, forecast});
  if (bounds_.empty() || spent > (1 + kTurnGrowth / 2) * bounds_.back().first)
    bounds_.emplace_back(spent, own.lower);
}

Wide Record::lower_after(Ticks ticks) const {
  const auto found = std::lower_bound(bounds_.begin(), bounds_.end(), std::pair(ticks, Wide{0}));
  return found == bounds_.end() ? progress.lower : found->second;
}

double Record::forecast_since(const Mark& then, const Snapshot& now, bool has_model) const {
  double ticks = INFINITY;
  if (progress.share_done > then.share_done)
    ticks =
        (spent - then.spent) * (1 - progress.share_done) / (progress.share_done - then.share_done);
  // A bound closes no gap while it trails another method's.
  if (then.lower < progress.lower && progress.lower >= now.lower && has_model) {
    // Each equal rise tends to take the same factor more work.
    const double rises = static_cast<double>(now.top - progress.lower) /
                         static_cast<double>(progress.lower - then.lower);
    ticks = std::min(ticks, spent * std::expm1(rises * std::log(1.0 * spent / then.spent)));
  }
  return std::max(ticks, 0.0);
}

}  // namespace maxdpll
