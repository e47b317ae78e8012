#include "tree/iterative_bounding.hpp"

#include "params/tree.hpp"
#include "tree/tree_search.hpp"

namespace maxdpll {
namespace {

using namespace params::tree;

// The search under one top. Its facts would hold only below that top, so it shares none.
template <class W>
struct Iteration {
  Iteration(const Context<W>& outer, W top) : shared(outer.shared.formula(), outer.shared.known) {
    shared.lower_top(top);
  }
  SharedState<W> shared;
  Team team;
  Ticks spent = 0;
};

template <class W>
struct Iterations {
  std::mutex mutex;
  std::shared_ptr<Iteration<W>> current;
  W lower = 0, stride = 0;
  Ticks last_spent = 0;
};

template <class W>
class IterativeBounding final : public Subsolver<W> {
 public:
  IterativeBounding(MakeBrancher<W> make, Context<W>& context)
      : make_(make), context_(context), series_(context.template common<Iterations<W>>()) {}

  void run(Ticks ticks) override {
    const Ticks began = context_.meter.spent();
    join_current();
    SharedState<W>& inner = iteration_->shared;
    inner.lower_top(context_.top());
    if (!inner.is_settled()) search_->run(std::min(ticks, kLongestIterationSlice));
    const Snapshot now = inner.snapshot(context_.top());
    if (now.best) context_.offer(now.best->model);
    context_.shared.raise_lower(static_cast<W>(now.lower));

    const std::lock_guard lock(series_.mutex);
    series_.lower = std::max(series_.lower, static_cast<W>(now.lower));
    iteration_->spent += context_.meter.spent() - began;
    if (now.lower >= now.top && series_.current == iteration_) finish_current();
  }

  Progress progress() const override {
    const std::lock_guard lock(series_.mutex);
    return {series_.lower};
  }

  bool has_work() const override { return search_ && search_->has_work(); }

  void report(Stats& stats) const override {
    for (const auto& [name, count] : stats_) stats[name] += count;
    if (search_) search_->report(stats);
  }

 private:
  void join_current() {
    const std::lock_guard lock(series_.mutex);
    if (!series_.current) {
      const W lower = context_.shared.lower(), gap = context_.top() - lower;
      W& stride = series_.stride;
      stride = std::max<W>(stride == 0 ? gap / kFirstStrides : std::min(stride, gap), 1);
      series_.current = std::make_shared<Iteration<W>>(context_, lower + stride);
    }
    if (iteration_ == series_.current) return;
    if (search_) search_->report(stats_);
    search_.reset();
    iteration_ = series_.current;
    inner_context_.emplace(context_.formula, iteration_->shared, context_.meter, iteration_->team,
                           context_.seed);
    search_ = make_tree_search(make_, *inner_context_);
  }

  // Each iteration should take a few times as long as the last.
  void finish_current() {
    const Ticks spent = iteration_->spent, last = std::exchange(series_.last_spent, spent);
    if (spent < kLeastIterationGrowth * last) series_.stride += 1 + series_.stride / 2;
    if (spent > kMostIterationGrowth * last && last > 0) series_.stride -= series_.stride / 2;
    ++stats_["rungs"];
    series_.current.reset();
  }

  MakeBrancher<W> make_;
  Context<W>& context_;
  Iterations<W>& series_;
  std::shared_ptr<Iteration<W>> iteration_;
  std::optional<Context<W>> inner_context_;
  std::unique_ptr<Subsolver<W>> search_;
  Stats stats_;
};

}  // namespace

template <class W>
std::unique_ptr<Subsolver<W>> make_bounding_search(MakeBrancher<W> make, Context<W>& context) {
  return std::make_unique<IterativeBounding<W>>(make, context);
}

template std::unique_ptr<Subsolver<Narrow>> make_bounding_search(MakeBrancher<Narrow>,
                                                                 Context<Narrow>&);
template std::unique_ptr<Subsolver<Wide>> make_bounding_search(MakeBrancher<Wide>, Context<Wide>&);

}  // namespace maxdpll
