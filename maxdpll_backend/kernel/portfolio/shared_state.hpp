// Where the methods and threads that work on one formula meet: bounds, models and facts.
#pragma once

#include <atomic>
#include <mutex>
#include <optional>

#include "formula/known_optimum.hpp"
#include "portfolio/model_pool.hpp"
#include "proof/forward.hpp"

namespace maxdpll {

// A clause that one method has derived, for the others. Its variables are those of the formula's
// form with a linear cost: the k-th after the formula's own says that the k-th soft clause of two
// literals or more is falsified.
struct Fact {
  enum class Kind { kFixed, kShortClause, kCore };

  std::vector<Lit> clause;
  Kind kind;
  // It holds in every model that costs less. kHard<Wide> says that it always holds.
  Wide below;
  const void* author;
};

// Both bounds and the best model, as they stood at one moment.
struct Snapshot {
  Wide lower, top;
  std::optional<ModelPool::Entry> best;
};

template <class W>
class SharedState {
 public:
  explicit SharedState(const Formula<W>& formula, KnownOptimum optimum = {},
                       proof::Proof* own_proof = nullptr, bool is_needed = false)
      : known(std::move(optimum)),
        proof(own_proof),
        needs_proof(is_needed),
        formula_(formula),
        lower_(formula.constant) {
    top_ = std::min(formula.constant, kHard<W> / 2) + 1 + formula.soft_weight();
  }

  // The cost is computed here, so no method can claim one that its model does not have. True if it
  // lowers the top.
  bool offer(Model model) {
    model.resize(formula_.variables);
    const W cost = formula_.cost(model);
    if (cost == kHard<W>) return false;
    const std::lock_guard lock(mutex_);
    if (known.is_below(top_)) known.require(cost >= known.cost, "a cheaper model");
    pool_.add(std::move(model), cost);
    if (cost >= top_) return false;
    top_ = cost;
    ++version_;
    return true;
  }
  // A model of this cost is known elsewhere, or no dearer one is wanted.
  void lower_top(W cost) {
    const std::lock_guard lock(mutex_);
    if (cost >= top_) return;
    top_ = cost;
    ++version_;
  }
  // No model that is cheaper than the top costs less than `bound`. With a proof, it counts only as
  // far as that has shown it.
  void raise_lower(W bound) {
    if (proof) bound = static_cast<W>(std::min<Wide>(bound, bound_of(*proof)));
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
  // With the best model only if that costs less than `limit`.
  Snapshot snapshot(Wide limit) const {
    const std::lock_guard lock(mutex_);
    Snapshot now{std::min(lower_, top_), top_, std::nullopt};
    if (!pool_.entries().empty() && pool_.entries()[0].cost < limit) now.best = pool_.entries()[0];
    return now;
  }
  // Changes whenever the top does.
  unsigned version() const { return version_.load(std::memory_order_relaxed); }

  bool has_model() const {
    const std::lock_guard lock(mutex_);
    return !pool_.entries().empty();
  }
  // The best for rank 0, and then the others in turn. It may cost more than the top, and lacks the
  // variables that a Form adds.
  std::optional<Model> best(std::size_t rank = 0) const {
    const std::lock_guard lock(mutex_);
    if (pool_.entries().empty()) return std::nullopt;
    return pool_.entries()[rank % pool_.entries().size()].model;
  }

  void add(Fact fact) {
    const std::lock_guard lock(mutex_);
    if (const Var variable = var_of(fact.clause[0]);
        fact.kind == Fact::Kind::kFixed && variable < formula_.variables) {
      is_fixed_.resize(formula_.variables);
      if (!std::exchange(is_fixed_[variable], 1)) ++fixed_count_;
    }
    facts_.push_back(std::move(fact));
    fact_count_ = count_of(facts_);
  }
  int facts() const { return fact_count_.load(std::memory_order_relaxed); }
  // How many of the formula's own variables the facts fix.
  int fixed_variables() const { return fixed_count_.load(std::memory_order_relaxed); }
  // The top only falls, so a fact that was added under it serves from then on.
  Fact fact(int index) const {
    const std::lock_guard lock(mutex_);
    MAXDPLL_INVARIANT(facts_[index].below >= top_);
    return facts_[index];
  }

  const Formula<W>& formula() const { return formula_; }

  const KnownOptimum known;
  proof::Proof* const proof;  // null unless one is being written, on a single thread
  const bool needs_proof;     // so the methods do without their rules that cannot log

 private:
  const Formula<W>& formula_;
  mutable std::mutex mutex_;
  W top_;
  W lower_;
  ModelPool pool_;
  std::vector<Fact> facts_;
  std::vector<std::uint8_t> is_fixed_;
  std::atomic<int> fact_count_{0}, fixed_count_{0};
  std::atomic<unsigned> version_{1};
};

}  // namespace maxdpll
