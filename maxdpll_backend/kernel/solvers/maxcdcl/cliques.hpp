// Grows a pair of soft literals that exclude each other into a clique. Of k such literals k - 1 are
// false, while disjoint pairs would show only half of that.
#pragma once

#include <algorithm>

#include "sat/short_clauses.hpp"
#include "util/meter.hpp"

namespace maxdpll::maxcdcl {

class CliqueFinder {
 public:
  CliqueFinder(const sat::ShortClauses& clauses, int variables, Meter& meter)
      : clauses_(clauses), meter_(meter), is_excluded_(2 * static_cast<std::size_t>(variables)) {}

  // The pair, and eligible literals that binary clauses set against the pair and each other.
  template <class IsEligible>
  std::vector<Lit>& grow(Lit first, Lit second, IsEligible is_eligible) {
    clique_.assign({first, second});
    candidates_.clear();
    for (Lit other : excluded_by(first))
      if (other != negated(second) && is_eligible(negated(other))) candidates_.push_back(other);
    meter_.spend(20 + 4 * excluded_by(first).size());
    while (!candidates_.empty()) {
      const Span<Lit> excluded = excluded_by(clique_.back());
      meter_.spend(20 + excluded.size() + 3 * candidates_.size());
      for (Lit other : excluded) is_excluded_[other] = 1;
      const auto is_compatible = [&](Lit other) { return !is_excluded_[other]; };
      candidates_.erase(std::remove_if(candidates_.begin(), candidates_.end(), is_compatible),
                        candidates_.end());
      for (Lit other : excluded) is_excluded_[other] = 0;
      if (candidates_.empty()) break;
      clique_.push_back(negated(candidates_.back()));
      candidates_.pop_back();
    }
    return clique_;
  }

 private:
  // Their negations, that is.
  Span<Lit> excluded_by(Lit literal) const { return clauses_.binary_partners(negated(literal)); }

  const sat::ShortClauses& clauses_;
  Meter& meter_;
  std::vector<std::uint8_t> is_excluded_;
  std::vector<Lit> clique_, candidates_;
};

}  // namespace maxdpll::maxcdcl
