#include "tree/tree_search.hpp"

#include <chrono>
#include <condition_variable>
#include <deque>
#include <system_error>
#include <thread>

#include "tree/tree_walker.hpp"

namespace maxdpll {
namespace {

// Starting threads costs more than a small search does.
constexpr Ticks kSoloTicks = 1'000'000;
constexpr Ticks kTicksBetweenBounds = 1'000'000;
// A spell of best-first search begins whenever the nodes have grown by half, and takes a small
// share of the ticks so far. It stops short where the pool would grow too large.
constexpr std::uint64_t kNodesBeforeSpells = 200;
constexpr int kMostPooledLiterals = 1 << 20;
constexpr auto kLongestWait = std::chrono::milliseconds(2);

template <class W>
class TreeSearch final : public Subsolver<W> {
 public:
  TreeSearch(MakeBrancher<W> make, Context<W>& context) : make_(make), context_(context) {
    workers_.emplace_back(make_, context_, &context_.meter);
    pool_.push_back({{}, context.formula.constant});
    if (context.known) pool_[0].witness = std::make_shared<Model>(context.known.model);
  }

  void use_threads(int threads) override { threads_ = threads; }

  void run(Ticks ticks) override {
    if (threads_ > 1 && workers_.size() == 1 && context_.meter.spent() < kSoloTicks) {
      run_workers(1, std::min(ticks, kSoloTicks));
      if (ticks <= kSoloTicks || context_.shared.is_settled()) return;
    }
    while (count_of(workers_) < threads_) {
      workers_.emplace_back(make_, context_, nullptr).meter.on_pulse([this] {
        if (aborted_ || context_.shared.is_settled()) throw Aborted{};
      });
    }
    run_workers(threads_, ticks);
  }

  Progress<W> progress() const override {
    Progress<W> own{lower_, 0, workers_.front().walker.is_ready()};
    for (const Worker& worker : workers_) own.share_done += worker.walker.share_done();
    return own;
  }

  void report(Stats& stats) const override {
    for (const Worker& worker : workers_) worker.walker.report(stats);
  }

 private:
  struct Aborted {};

  struct alignas(128) Worker {
    Worker(MakeBrancher<W> make, const Context<W>& first, Meter* callers_meter)
        : context(first.formula, first.shared, callers_meter ? *callers_meter : meter),
          walker(make, context) {}
    Meter meter;
    Context<W> context;
    TreeWalker<W> walker;
    W published_bound = kHard<W>;  // guarded by the mutex; kHard<W> while idle
    std::uint64_t next_spell = kNodesBeforeSpells;
    Ticks searched = 0, spell_end = 0;
  };

  void run_workers(int count, Ticks ticks) {
    paused_ = false;
    left_ = 0;
    deadline_ = context_.meter.spent() + ticks;
    std::vector<std::thread> helpers;
    helpers.reserve(workers_.size());
    guarded([&] {
      start_helpers(count, helpers);
      work(workers_.front());
    });
    leave(workers_.front());
    guarded([&] { await(count_of(helpers)); });
    for (std::thread& helper : helpers) helper.join();
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  }

  // The workers that get no thread leave their cubes to those that do.
  void start_helpers(int count, std::vector<std::thread>& helpers) {
    try {
      for (int i = 1; i < count; ++i) {
        helpers.emplace_back([this, i] {
          guarded([&] { work(workers_[i]); });
          leave(workers_[i]);
        });
      }
    } catch (const std::system_error&) {
      // The system has no more threads.
    }
    const std::lock_guard lock(mutex_);
    for (std::size_t i = helpers.size() + 1; i < workers_.size(); ++i) {
      for (Cube<W>& cube : workers_[i].walker.surrender()) pool_.push_back(std::move(cube));
      workers_[i].published_bound = kHard<W>;
    }
  }

  // A helper's last node can take seconds, and only the caller's pulse can stop it.
  void await(int helpers) {
    std::unique_lock lock(mutex_);
    while (!wake_.wait_for(lock, kLongestWait, [&] { return left_ > helpers; })) {
      lock.unlock();
      context_.meter.pulse();
      lock.lock();
    }
  }

  template <class Action>
  void guarded(Action action) {
    try {
      action();
    } catch (const Aborted&) {
    } catch (...) {
      const std::lock_guard lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
      aborted_ = true;
    }
  }

  void leave(Worker& worker) {
    const std::lock_guard lock(mutex_);
    // A failure may have dropped a cube on its way to the pool. The older bound still covers it.
    if (!aborted_) publish_bound(worker);
    ++left_;
    paused_ = true;
    wake_.notify_all();
  }

  void work(Worker& worker) {
    const bool is_caller = &worker == &workers_.front();
    const Meter& meter = worker.context.meter;
    Ticks next_bound = meter.spent() + kTicksBetweenBounds;
    while (!paused_.load(std::memory_order_relaxed)) {
      // The caller holds the first cube while it prepares, so that its bound is the search's.
      const bool wants_cube = !worker.walker.is_busy() && (is_caller || worker.walker.is_ready());
      if (wants_cube && !take_work(worker)) return;
      if (!worker.walker.is_ready()) worker.walker.prepare();
      if (worker.walker.is_ready() && worker.walker.is_busy()) step(worker);
      if (hungry_.load(std::memory_order_relaxed) > 0) share_work(worker);
      if (is_caller && meter.spent() >= deadline_) return;
      if (meter.spent() >= next_bound) {
        next_bound = meter.spent() + kTicksBetweenBounds;
        const std::lock_guard lock(mutex_);
        publish_bound(worker);
        if (context_.shared.is_settled()) return;
      }
    }
  }

  void step(Worker& worker) {
    TreeWalker<W>& walker = worker.walker;
    const Ticks began = worker.context.meter.spent();
    walker.step();
    if (!walker.likes_best_first()) return;
    worker.searched += worker.context.meter.spent() - began;
    if (walker.nodes() >= worker.next_spell) {
      worker.next_spell = walker.nodes() + walker.nodes() / 2;
      worker.spell_end = worker.searched + worker.searched / 20;
    }
    if (worker.searched >= worker.spell_end) return;
    const std::lock_guard lock(mutex_);
    std::size_t literals = 0;
    for (const Cube<W>& cube : pool_) literals += 100 + cube.literals.size();
    if (literals > kMostPooledLiterals) {
      worker.spell_end = 0;
      return;
    }
    for (Cube<W>& cube : walker.surrender()) pool_.push_back(std::move(cube));
    wake_.notify_all();
  }

  bool take_work(Worker& worker) {
    std::unique_lock lock(mutex_);
    publish_bound(worker);
    while (pool_.empty()) {
      if (paused_ || context_.shared.is_settled()) return false;
      hungry_ = ++waiting_;
      const auto woken = wake_.wait_for(lock, kLongestWait);
      hungry_ = --waiting_;
      if (woken == std::cv_status::timeout) {
        lock.unlock();
        worker.context.meter.spend(2'000'000);
        lock.lock();
      }
    }
    if (worker.walker.likes_best_first()) {
      const auto is_lower = [](const Cube<W>& a, const Cube<W>& b) { return a.bound < b.bound; };
      std::iter_swap(std::min_element(pool_.rbegin(), pool_.rend(), is_lower), pool_.rbegin());
    }
    worker.published_bound = pool_.back().bound;
    worker.walker.start(std::move(pool_.back()));
    pool_.pop_back();
    return true;
  }

  void share_work(Worker& worker) {
    const std::lock_guard lock(mutex_);
    if (count_of(pool_) >= waiting_) return;
    if (auto cube = worker.walker.split()) {
      pool_.push_back(std::move(*cube));
      hungry_ = waiting_ - count_of(pool_);
      wake_.notify_one();
    }
  }

  // Needs the mutex. Another worker's published bound may be old, which only makes it weaker.
  void publish_bound(Worker& worker) {
    worker.published_bound = worker.walker.lower_bound();
    W least = kHard<W>;
    for (const Worker& each : workers_) least = std::min(least, each.published_bound);
    for (const Cube<W>& cube : pool_) least = std::min(least, cube.bound);
    lower_ = std::max(lower_, least);
    context_.shared.raise_lower(least);
  }

  MakeBrancher<W> make_;
  Context<W>& context_;
  int threads_ = 1;
  W lower_ = 0;
  Ticks deadline_ = 0;
  std::deque<Worker> workers_;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::vector<Cube<W>> pool_;
  int waiting_ = 0;
  int left_ = 0;  // workers that have ended this turn, the caller among them
  std::exception_ptr failure_;
  std::atomic<int> hungry_{0};
  std::atomic<bool> paused_{false};
  std::atomic<bool> aborted_{false};
};

}  // namespace

template <class W>
std::unique_ptr<Subsolver<W>> make_tree_search(MakeBrancher<W> make, Context<W>& context) {
  return std::make_unique<TreeSearch<W>>(make, context);
}

template std::unique_ptr<Subsolver<Narrow>> make_tree_search(MakeBrancher<Narrow>,
                                                             Context<Narrow>&);
template std::unique_ptr<Subsolver<Wide>> make_tree_search(MakeBrancher<Wide>, Context<Wide>&);

}  // namespace maxdpll
