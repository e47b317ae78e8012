// Looks for a cheap ordering, for as long as looking is cheap beside the elimination itself.
#pragma once

#include <optional>

#include "solvers/bucket_elimination/min_fill.hpp"

namespace maxdpll::bucket_elimination {

class Planner {
 public:
  Planner(const ClauseList& clauses, int variables, int cell_bytes, Meter& meter)
      : clauses_(clauses), variables_(variables), cell_bytes_(cell_bytes), meter_(meter) {}

  // Looks further, for an elimination that may take `ticks`. All calls together spend about an
  // eighth of the largest `ticks`, at most.
  void improve(Ticks ticks);
  const std::optional<Plan>& best() const { return best_; }

 private:
  enum class Stage { kBound, kAsNumbered, kEndToEnd, kSmoothed, kMirrored, kMinFill, kDone };

  bool is_worth_going_on(Ticks ticks) const;
  void advance();
  void consider(const Ordering& order);

  const ClauseList& clauses_;
  int variables_;
  int cell_bytes_;
  Meter& meter_;
  Stage stage_ = Stage::kBound;
  Ticks spent_ = 0;
  int least_width_ = 0;
  std::optional<Structure> structure_;
  Ordering sweep_;
  std::optional<MinFill> min_fill_;
  std::optional<Plan> best_;
};

}  // namespace maxdpll::bucket_elimination
