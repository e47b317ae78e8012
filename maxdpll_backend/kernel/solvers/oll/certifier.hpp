// Why the cost is at least the rewritten objective: a sum of multiples of constraints, which is
// written only when it is needed (Berg, Bogaerts, Nordström, Oertel and Vandesande, 2023).
#pragma once

#include <memory>

#include "solvers/oll/objective.hpp"
#include "solvers/oll/sat_log.hpp"

namespace maxdpll::oll {

template <class Weight>
class Certifier : public SatLog {
 public:
  // That the cost is less than the top. See Proof::below.
  using Below = std::function<proof::Id(const Weight&)>;

  Certifier(proof::Proof& own_proof, Oracle& oracle, Below below)
      : SatLog(own_proof, oracle), below_(std::move(below)) {}

  // It stays good for the objective's bound as that rises, and outlives the search.
  proof::Proof::Evidence evidence() const {
    return [multiples = multiples_](proof::Sum& sum) {
      for (const auto& [constraint, weight] : *multiples) sum.add(constraint, weight);
    };
  }

  void pay(proof::Id constraint, const Weight& weight) {
    multiples_->try_emplace(constraint, 0).first->second += weight;
  }
  // For the clause that the oracle has just derived, whose literals the totalizer counts.
  void pay_for_core(int totalizer, const Weight& weight) {
    pay(counts_.try_emplace({totalizer, 0}, last_derived()).first->second, weight);
  }
  // So much of the weight that the count before has taken goes to this one's output.
  void pass_on(Count count, Lit output, const Weight& weight) {
    const proof::Id before = counts_.at({count.totalizer, count.bound - 1});
    const auto [found, is_new] = counts_.try_emplace(count);
    if (is_new) {
      (proof.out << "pol").id(before) << count.bound << "*";
      found->second = (proof.out.id(meaning_of(output)) << "+" << count.bound + 1 << "d").end();
    }
    multiples_->at(before) -= weight;
    pay(found->second, weight);
  }

  // A constraint that propagates each literal that weighs as much as the gap. The caller erases it.
  proof::Id gap_below(const Weight& top) {
    const proof::Id below = below_(top);
    proof::Sum sum(proof.out);
    sum.add(below);
    evidence()(sum);
    return sum.finish();
  }

 private:
  const Below below_;
  const std::shared_ptr<std::map<proof::Id, Weight>> multiples_ =
      std::make_shared<std::map<proof::Id, Weight>>();
  // That more of a totalizer's literals are false than its outputs from 1 to this bound are true.
  std::map<Count, proof::Id> counts_;
};

}  // namespace maxdpll::oll
