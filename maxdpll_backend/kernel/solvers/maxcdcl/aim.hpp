// Raises the global lower bound, which a search below the top does only when it ends. For a share
// of its time the search looks only for models below a nearer target. It does so under a literal of
// its own, so that what it learns from the target can be told apart and dropped.
#pragma once

#include "params/maxcdcl.hpp"
#include "portfolio/shared_state.hpp"

namespace maxdpll::maxcdcl {

template <class W>
class Aim {
 public:
  Aim(Var spare, const Meter& meter)
      : literal(literal_of(spare, true)), meter_(meter), began_(meter.spent()), since_(began_) {}

  // While it is, `literal` is the first decision.
  bool is_active() const { return is_active_; }
  W target() const { return target_; }

  // Called at level 0. The target only falls until it is refuted, so its clauses stay valid.
  void reconsider(W lower, W top) {
    if (is_active_) spent_ += meter_.spent() - since_;
    since_ = meter_.spent();
    is_active_ = (spent_ + kAimHeadStart) * kInverseAimShare < since_ - began_;
    if (!is_active_) return;
    const W stride =
        std::max<W>(1, std::min((top - lower) / kStridesPerGap, 1 + lower / kStridesPerBound));
    target_ = std::min(target_, lower + stride);
    is_active_ = target_ < top;
  }
  void forget_target() { target_ = kHard<W>; }

  const Lit literal;

 private:
  const Meter& meter_;
  const Ticks began_;
  Ticks since_, spent_ = 0;
  W target_ = kHard<W>;
  bool is_active_ = false;
};

}  // namespace maxdpll::maxcdcl
