// The subsets of one node, for a proof. Most nodes branch, and then nothing is written.
#pragma once

#include "solvers/inconsistent_subsets/residue.hpp"

namespace maxdpll::inconsistent_subsets {

template <class W>
class SubsetLog {
 public:
  SubsetLog(proof::Rewriting& own_rewriting, Lit padding)
      : rewriting(own_rewriting), padding_(padding) {}

  void clear() {
    steps_.clear();
    subsets_.clear();
  }
  void add(const Propagator& propagator, W weight) {
    propagator.list_resolution(steps_);
    subsets_.emplace_back(steps_.size(), weight);
  }

  // Each subset resolves to a clause that says that one of its members is paid for. The result is
  // valid until the next change.
  proof::Proof::Evidence evidence(const Residue<W>& residue) {
    premises_.clear();
    for (int step : steps_) premises_.push_back(step < 0 ? 0 : premise(residue.clauses[step]));
    return [this](proof::Sum& sum) { write(sum); };
  }

  proof::Rewriting& rewriting;

 private:
  proof::Id premise(const ShortClause<W>& clause) {
    const Lit literals[] = {clause.literals[0], clause.literals[1], clause.literals[2]};
    return rewriting.premise({literals, literals + 3 - (literals[2] == padding_)});
  }

  void write(proof::Sum& sum) const {
    std::size_t at = 0;
    for (const auto& [end, weight] : subsets_) {
      proof::Writer& out = sum.begin_term();
      for (bool is_first = true; at < end; ++at) {
        if (steps_[at] >= 0) out.id(premises_[at]);
        if (!is_first && steps_[at] != Propagator::kOpening) out << "+ s";
        is_first = steps_[at] == Propagator::kOpening;
      }
      sum.end_term(weight);
    }
  }

  const Lit padding_;
  std::vector<int> steps_;
  std::vector<proof::Id> premises_;                 // for each step
  std::vector<std::pair<std::size_t, W>> subsets_;  // where its steps end, and its weight
};

}  // namespace maxdpll::inconsistent_subsets
