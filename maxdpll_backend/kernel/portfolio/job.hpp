// One formula from presolve to proof. Whenever the best model has made most of the weight as good
// as hard, it presolves again and starts a new portfolio. Any thread may make any call.
#pragma once

#include "portfolio/portfolio.hpp"
#include "presolve/log.hpp"

namespace maxdpll {

// Models are over the input's variables, whose soft weights add up to less than 2^124.
class Job {
 public:
  // The environment's proof is for this formula, unless it is presolved and has one of its own.
  Job(Formula<Wide> formula, KnownOptimum known, std::shared_ptr<Environment> environment,
      Meter& meter, bool is_presolved = false, std::shared_ptr<proof::Proof> own_proof = nullptr);

  // See Portfolio::take_turn.
  bool take_turn(Worker& worker, Meter& meter, Ticks ticks, int method = Portfolio::kAnyMethod);
  // Takes turns for about `ticks`, or until it is settled. False if none could use this thread.
  bool work(Worker& worker, Meter& meter, Ticks ticks);
  void restart(Meter& meter);

  // What was found elsewhere. Presolve may have ruled the model out, so its cost is given too.
  void offer(const Model& model, Wide cost);
  void lower_top(Wide cost);
  void raise_lower(Wide bound);
  // With the best model only if that costs less than `limit`.
  Snapshot snapshot(Wide limit) const;
  bool is_settled() const;

  std::shared_ptr<Portfolio> portfolio() const { return stage()->portfolio; }
  // From a model of the present portfolio's formula.
  Model restored(Model model) const;
  // How often each rule of presolve applied in making the present portfolio.
  Stats presolved() const { return stage()->found; }

 private:
  struct Stage {
    presolve::Stack stack;
    Stats found = {};
    std::shared_ptr<Portfolio> portfolio = nullptr;
    // For a proof.
    presolve::Ties ties = {};
    Wide ceiling = kHard<Wide>;  // what no model of its formula costs
  };

  std::shared_ptr<const Stage> stage() const;
  std::shared_ptr<const Stage> stage_after(Stage before, Formula<Wide> formula, KnownOptimum known,
                                           Wide top, Meter& meter);
  bool may_restart() const;

  const std::shared_ptr<Environment> environment_;
  const bool keeps_formula_;
  std::atomic<bool> is_restarting_{false};
  mutable std::mutex mutex_;  // for the rest
  std::shared_ptr<const Stage> stage_;
  std::optional<ModelPool::Entry> earlier_best_;  // of the stages before
};

}  // namespace maxdpll
