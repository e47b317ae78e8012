// What one lane works with. A lane is a method's state for one thread at a time.
#pragma once

#include "params/policy.hpp"
#include "portfolio/shared_state.hpp"

namespace maxdpll {

struct Environment;

// A thread, for as long as it takes turns.
struct Worker {
  int index = 0;  // the caller's is 0, and only that one may call Python
  // What the ledger has been told of, so that a nested turn is not counted twice.
  Ticks booked_ticks = 0;
  double booked_seconds = 0;
};

// What the lanes of one method have in common.
struct Team {
  std::shared_ptr<void> common;
  std::shared_ptr<Environment> environment;
};

template <class W>
class Context {
 public:
  Context(const Formula<W>& searched, SharedState<W>& state, Meter& own_meter, Team& own_team,
          std::uint64_t own_seed)
      : formula(searched),
        shared(state),
        meter(own_meter),
        team(own_team),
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
    finds += shared.offer(model);
    const Ticks ticks = 4 * formula.size() + model.size();
    next_offer_ = meter.spent() + params::portfolio::kWorkPerOffer * ticks;
    meter.spend(ticks);
  }
  void offer_if_better(const Model& model, W cost) {
    if (cost < top()) offer(model);
  }
  // An offer reads the whole formula, so a walk that improves at every step waits for this.
  bool is_offer_due() const { return meter.spent() >= next_offer_; }

  // The method's first lane makes it. No other lane runs until that one's first turn has ended.
  template <class Common, class... Arguments>
  Common& common(Arguments&&... arguments) {
    if (!team.common) team.common = std::make_shared<Common>(std::forward<Arguments>(arguments)...);
    return *static_cast<Common*>(team.common.get());
  }

  const Formula<W>& formula;
  SharedState<W>& shared;
  Meter& meter;
  Team& team;
  const std::uint64_t seed;
  const KnownOptimum known;  // over the variables of `formula`
  // In a tree: the known optimum or a model as good, while this lane's node holds it. A rule that
  // keeps only some optimum changes it to suit.
  std::shared_ptr<Model> witness;
  proof::Path* path = nullptr;  // in a tree whose proof is being written
  int finds = 0;                // of models that lowered the top

  // These are set before each turn.
  Worker* worker = nullptr;
  bool is_alone = true;   // the caller has asked for this method, and no other runs
  Ticks work_so_far = 0;  // on this formula, by presolve or by all methods, whichever is more

 private:
  unsigned seen_version_ = 0;
  W top_ = 0;
  Ticks next_offer_ = 0;
};

}  // namespace maxdpll
