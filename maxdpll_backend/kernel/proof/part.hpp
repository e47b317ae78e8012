// The proof for one independent part of a formula. The part's top does not follow from the whole's,
// so a variable says that its cost is less, and is the condition of each claim.
#pragma once

#include "proof/balance.hpp"
#include "proof/proof.hpp"

namespace maxdpll::proof {

class Part {
 public:
  // See Proof for the variables. The formula has no constant.
  Part(Proof& whole, Span<Var> variables, const Formula<Wide>& formula, Meter& meter);
  Part(const Part&) = delete;
  Part& operator=(const Part&) = delete;

  // That the part costs at least so much, with no condition. Its proof has shown that bound, which
  // is at most its top. The caller erases the constraint.
  Id derive_bound(Wide bound);
  // All the rest is solved, and `rest` says that it costs so much. The whole's top now gives the
  // part's, and so no condition is needed.
  void stand_alone(Id rest, Wide rest_cost);

  Proof proof;

 private:
  Id assume_below(Wide top);

  Proof& whole_;
  Balance cost_;
  Wide top_ = 0;
  Definition is_below_{kNoLit, 0, 0};
  std::vector<Lit> conditions_;
};

}  // namespace maxdpll::proof
