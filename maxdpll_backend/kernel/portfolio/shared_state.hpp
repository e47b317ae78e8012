// The best model and both bounds, shared by all the methods and threads of one solve.
#pragma once

#include <algorithm>
#include <atomic>
#include <mutex>
#include <optional>

#include "formula/known_optimum.hpp"

namespace maxdpll {

template <class W>
class SharedState {
 public:
  explicit SharedState(const Formula<W>& formula, KnownOptimum optimum = {})
      : known(std::move(optimum)), formula_(formula), lower_(formula.constant) {
    top_ = std::min(formula.constant, kHard<W> / 2) + 1;
    for (W weight : formula.weights)
      if (weight != kHard<W>) top_ += weight;
  }

  // The cost is computed here, so no method can claim one that its model does not have.
  void offer(Model model) {
    model.resize(formula_.variables);
    const W cost = formula_.cost(model);
    const std::lock_guard lock(mutex_);
    if (known.is_below(top_)) known.require(cost >= known.cost, "a cheaper model");
    if (cost >= top_) return;
    top_ = cost;
    best_ = std::move(model);
    ++version_;
  }
  // A model of this cost is known elsewhere.
  void lower_top(W cost) {
    const std::lock_guard lock(mutex_);
    top_ = std::min(top_, cost);
    ++version_;
  }
  // No model that is cheaper than the top costs less than `bound`.
  void raise_lower(W bound) {
    const std::lock_guard lock(mutex_);
    if (known.is_below(top_)) known.require(bound <= known.cost, "a lower bound");
    lower_ = std::max(lower_, std::min(bound, top_));
  }

  // The paper's ⊤: only models that cost less are of interest.
  W top() const {
    const std::lock_guard lock(mutex_);
    return top_;
  }
  W lower() const {
    const std::lock_guard lock(mutex_);
    return std::min(lower_, top_);
  }
  bool is_settled() const {
    const std::lock_guard lock(mutex_);
    return lower_ >= top_;
  }
  // It may cost more than the top, and lacks the variables that a Form adds.
  std::optional<Model> best() const {
    const std::lock_guard lock(mutex_);
    return best_;
  }
  // Changes whenever the top does.
  unsigned version() const { return version_.load(std::memory_order_relaxed); }
  const Formula<W>& formula() const { return formula_; }

  const KnownOptimum known;

 private:
  const Formula<W>& formula_;
  mutable std::mutex mutex_;
  W top_;
  W lower_;
  std::optional<Model> best_;
  std::atomic<unsigned> version_{1};
};

}  // namespace maxdpll
