// A tree's bounds in a proof. Each is one sum of the rows, by the prices that were checked, and of
// the top. It holds anywhere, and at its node it is broken or forces the literals that were fixed.
#pragma once

#include "proof/path.hpp"
#include "solvers/branch_and_cut/origins.hpp"
#include "solvers/branch_and_cut/price_bound.hpp"

namespace maxdpll::branch_and_cut {

class Certifier {
 public:
  Certifier(proof::Path& path, Origins& own_origins, const Objective& objective,
            std::function<Wide()> top)
      : origins(own_origins),
        path_(path),
        proof_(path.proof),
        objective_(objective),
        top_(std::move(top)) {}

  void descend() { first_origins_.push_back(origins.size()); }
  void ascend();
  bool is_at_root() const { return first_origins_.empty(); }

  // The next calls are about what these prices have just shown.
  void note(const Relaxation& relaxation, const PriceBound& bound);
  void close() { path_.keep(derive_bound()); }
  void fix(Span<Lit> forced);
  // A trial of the literal has failed, by those prices or by propagation alone.
  void rule_out(Lit literal, bool is_by_prices);
  // At the root, the objective is at least this.
  void show(Wide bound);

  Origins& origins;

 private:
  Row objective_at_most(Wide limit) const;
  proof::Id limit();
  proof::Id add_to_rows(proof::Id objective);
  proof::Id derive_bound();

  proof::Path& path_;
  proof::Proof& proof_;
  const Objective& objective_;
  const std::function<Wide()> top_;
  std::vector<int> first_origins_;  // of each level
  std::vector<Multiplier> multipliers_;
  int shift_ = 0;  // the multipliers are in units of 2^-shift
  bool has_costs_ = false;
  proof::Id below_ = 0, limit_ = 0;  // the top, and the same in the objective's units
  proof::Id root_bound_ = 0;
};

}  // namespace maxdpll::branch_and_cut
