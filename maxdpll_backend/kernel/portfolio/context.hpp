// What one thread of one method works with.
#pragma once

#include "portfolio/shared_state.hpp"

namespace maxdpll {

template <class W>
class Context {
 public:
  Context(const Formula<W>& searched, SharedState<W>& state, Meter& own_meter,
          std::uint64_t own_seed = 1)
      : formula(searched),
        shared(state),
        meter(own_meter),
        seed(own_seed),
        known(state.known.extended_to(searched)) {}

  // Cheap enough to call at every node.
  W top() {
    if (const unsigned version = shared.version(); version != seen_version_) {
      seen_version_ = version;
      top_ = shared.top();
    }
    return top_;
  }
  void offer(const Model& model) {
    shared.offer(model);
    meter.spend(4 * formula.size() + model.size());
  }

  const Formula<W>& formula;
  SharedState<W>& shared;
  Meter& meter;
  const std::uint64_t seed;
  const KnownOptimum known;  // over the variables of `formula`
  // In a tree: the known optimum or a model as good, while this thread's node holds it. A rule that
  // keeps only some optimum changes it to suit.
  std::shared_ptr<Model> witness;

 private:
  unsigned seen_version_ = 0;
  W top_ = 0;
};

}  // namespace maxdpll
