// Raises the lower bound where a tree will not end. A depth-first search learns little about the
// bound until it does, so this one is searched to its end under a series of rising tops.
#pragma once

#include "tree/tree_search.hpp"

namespace maxdpll {

template <class W>
class IterativeBounding final : public Subsolver<W> {
 public:
  IterativeBounding(MakeBrancher<W> make, Context<W>& context) : make_(make), context_(context) {}

  void use_threads(int threads) override { threads_ = threads; }

  void run(Ticks ticks) override {
    SharedState<W>& shared = context_.shared;
    const Ticks deadline = context_.meter.spent() + ticks;
    do {
      const Ticks began = context_.meter.spent();
      if (!rung_) start_rung();
      rung_->shared.lower_top(shared.top());
      rung_->search->use_threads(threads_);
      rung_->search->run(std::min(deadline - began, kLongestSlice));
      const W bound = rung_->shared.lower();
      if (const std::optional<Model> best = rung_->shared.best()) context_.offer(*best);
      shared.raise_lower(lower_ = std::max(lower_, bound));
      spent_ += context_.meter.spent() - began;
      if (rung_->shared.is_settled()) finish_rung();
    } while (context_.meter.spent() < deadline && !shared.is_settled());
  }

  Progress<W> progress() const override { return {lower_, 0}; }

  void report(Stats& stats) const override {
    for (const auto& [name, count] : stats_) stats[name] += count;
    if (rung_) rung_->search->report(stats);
  }

 private:
  static constexpr Ticks kLongestSlice = 100'000'000;

  struct Rung {
    Rung(MakeBrancher<W> make, Context<W>& outer)
        : shared(outer.shared.formula(), outer.shared.known),
          context(outer.formula, shared, outer.meter),
          search(make_tree_search(make, context)) {}
    SharedState<W> shared;
    Context<W> context;
    std::unique_ptr<Subsolver<W>> search;
  };

  void start_rung() {
    const W lower = context_.shared.lower(), gap = context_.top() - lower;
    stride_ = std::max<W>(stride_ == 0 ? gap / 8 : std::min(stride_, gap), 1);
    rung_.emplace(make_, context_).shared.lower_top(lower + stride_);
  }

  // Each rung should take a few times as long as the last.
  void finish_rung() {
    if (spent_ < 2 * last_spent_) stride_ += 1 + stride_ / 2;
    if (spent_ > 5 * last_spent_ && last_spent_ > 0) stride_ -= stride_ / 2;
    last_spent_ = std::exchange(spent_, 0);
    rung_->search->report(stats_);
    ++stats_["rungs"];
    rung_.reset();
  }

  MakeBrancher<W> make_;
  Context<W>& context_;
  std::optional<Rung> rung_;
  int threads_ = 1;
  W lower_ = 0, stride_ = 0;
  Ticks spent_ = 0, last_spent_ = 0;  // on a rung
  Stats stats_;
};

template <class W, MakeBrancher<W> Make>
std::unique_ptr<Subsolver<W>> make_iterative_bounding(Context<W>& context) {
  return std::make_unique<IterativeBounding<W>>(Make, context);
}

}  // namespace maxdpll
