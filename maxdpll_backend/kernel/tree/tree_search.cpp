#include "tree/tree_search.hpp"

#include <chrono>
#include <condition_variable>
#include <deque>

#include "params/tree.hpp"
#include "portfolio/environment.hpp"
#include "tree/node_selection.hpp"
#include "tree/tree_walker.hpp"

namespace maxdpll {
namespace {

using namespace params::tree;

// Every model below the top, or one as good, is in a cube that waits here or with some lane.
template <class W>
struct OpenCubes {
  // As it last reported. An old bound is only weaker.
  struct Member {
    W bound = kHard<W>;
    double share_done = 0;
    bool is_paused_with_work = false;
  };

  explicit OpenCubes(const Context<W>& context) {
    cubes.push_back({{}, context.formula.constant});
    if (context.known) cubes[0].witness = std::make_shared<Model>(context.known.model);
  }

  std::atomic<int> hungry{0};
  std::mutex mutex;  // for the rest
  std::condition_variable changed;
  std::vector<Cube<W>> cubes;
  std::deque<Member> members;
  int waiting = 0;
  W lower = 0;
  bool is_set_up = false, shares_set_up = false;
  Hint set_up_hint;
  double reduced_share = 0;
};

template <class W>
class TreeSearch final : public Subsolver<W> {
 public:
  TreeSearch(MakeBrancher<W> make, Context<W>& context)
      : context_(context),
        open_(context.template common<OpenCubes<W>>(context)),
        walker_(make, context) {
    const std::lock_guard lock(open_.mutex);
    is_first_ = open_.members.empty();
    member_ = &open_.members.emplace_back();
  }

  void run(Ticks ticks) override {
    note_pause(false);
    work(context_.meter.spent() + ticks);
    note_pause(true);
  }

  Progress progress() const override {
    const std::lock_guard lock(open_.mutex);
    Progress own{open_.lower, 0, open_.is_set_up, open_.reduced_share};
    own.is_serial = open_.shares_set_up && !open_.is_set_up;
    for (const auto& member : open_.members) own.share_done += member.share_done;
    return own;
  }

  bool has_work() const override { return walker_.is_busy(); }

  std::vector<Cube<W>> explore(Cube<W> cube, Ticks ticks) override {
    while (!walker_.is_ready()) walker_.prepare();
    for (Lit literal : cube.literals)
      if (literal < 0 || var_of(literal) >= walker_.variables())
        throw std::invalid_argument("a cube's literal is outside the formula's variables");
    if (cube.witness && count_of(*cube.witness) != context_.formula.variables)
      throw std::invalid_argument("a cube's witness is no model of the formula");
    walker_.start(std::move(cube));
    const Ticks deadline = context_.meter.spent() + ticks;
    do {
      walker_.step();
    } while (walker_.is_busy() && context_.meter.spent() < deadline);
    return walker_.surrender();
  }

  void report(Stats& stats) const override { walker_.report(stats); }

 private:
  void note_pause(bool is_paused) {
    const std::lock_guard lock(open_.mutex);
    member_->is_paused_with_work = is_paused && walker_.is_busy();
    if (!is_paused) return;
    publish();
    if (open_.waiting > 0) open_.changed.notify_all();
  }

  void work(Ticks deadline) {
    const Meter& meter = context_.meter;
    Ticks next_bound = meter.spent() + kTicksBetweenBounds;
    do {
      // The first lane holds the first cube while it prepares, so that its bound is the search's.
      const bool wants_cube = !walker_.is_busy() && (is_first_ || walker_.is_ready());
      if (wants_cube && !take_cube(deadline)) return;
      if (!walker_.is_ready()) prepare();
      if (walker_.is_ready() && walker_.is_busy()) step();
      if (open_.hungry.load(std::memory_order_relaxed) > 0) share_work();
      if (meter.spent() >= next_bound) {
        next_bound = meter.spent() + kTicksBetweenBounds;
        const std::lock_guard lock(open_.mutex);
        publish();
        if (context_.shared.is_settled()) return;
      }
    } while (meter.spent() < deadline);
  }

  void prepare() {
    std::unique_lock lock(open_.mutex);
    Hint hint = open_.set_up_hint;
    lock.unlock();
    walker_.prepare(hint);
    if (!is_first_ || !walker_.shares_set_up()) return;
    if (walker_.is_ready() && context_.team.environment->threads > 1) hint = walker_.set_up_hint();
    lock.lock();
    open_.shares_set_up = true;
    open_.set_up_hint = std::move(hint);
  }

  void step() {
    const Ticks began = context_.meter.spent();
    const bool is_jump = walker_.depth() == 0;
    walker_.step();
    if (!walker_.likes_best_first()) return;
    selection_.note_node(context_.meter.spent() - began, is_jump);
    const double height = static_cast<double>(walker_.current_bound() - lower_) /
                          static_cast<double>(std::max<W>(context_.top() - lower_, 1));
    const bool has_room = pooled_literals_ <= kMostPooledLiterals;
    if (!has_room || !selection_.wants_jump(height, live_cubes_ + walker_.depth())) return;
    const std::lock_guard lock(open_.mutex);
    for (Cube<W>& cube : walker_.surrender()) open_.cubes.push_back(std::move(cube));
    open_.changed.notify_all();
  }

  // False if the thread is better used in a paused lane, or there is no work before the deadline.
  bool take_cube(Ticks deadline) {
    std::unique_lock lock(open_.mutex);
    publish();
    const auto is_paused = [](const auto& member) { return member.is_paused_with_work; };
    while (open_.cubes.empty()) {
      if (context_.shared.is_settled() || context_.meter.spent() >= deadline ||
          std::any_of(open_.members.begin(), open_.members.end(), is_paused))
        return false;
      open_.hungry = ++open_.waiting;
      const auto woken = open_.changed.wait_for(lock, std::chrono::nanoseconds(kLongestWait));
      open_.hungry = --open_.waiting;
      if (woken == std::cv_status::timeout) {
        lock.unlock();
        context_.meter.spend(kLongestWait);
        lock.lock();
      }
    }
    std::vector<Cube<W>>& cubes = open_.cubes;
    if (walker_.likes_best_first()) {
      const auto is_lower = [](const Cube<W>& a, const Cube<W>& b) { return a.bound < b.bound; };
      std::iter_swap(std::min_element(cubes.rbegin(), cubes.rend(), is_lower), cubes.rbegin());
    }
    member_->bound = cubes.back().bound;
    walker_.start(std::move(cubes.back()));
    cubes.pop_back();
    return true;
  }

  void share_work() {
    const std::lock_guard lock(open_.mutex);
    if (count_of(open_.cubes) >= open_.waiting) return;
    if (auto cube = walker_.split(true)) {
      open_.cubes.push_back(std::move(*cube));
      open_.hungry = open_.waiting - count_of(open_.cubes);
      open_.changed.notify_one();
    }
  }

  // Needs the mutex. A lane that fails never calls it again, so its last bound covers what it held.
  void publish() {
    member_->bound = walker_.lower_bound();
    member_->share_done = walker_.share_done();
    open_.is_set_up |= walker_.is_ready();
    if (is_first_ && open_.reduced_share == 0) open_.reduced_share = walker_.reduced_share();
    W least = kHard<W>;
    for (const auto& member : open_.members) least = std::min(least, member.bound);
    const W top = context_.top();
    live_cubes_ = 0;
    pooled_literals_ = 0;
    for (const Cube<W>& cube : open_.cubes) {
      least = std::min(least, cube.bound);
      live_cubes_ += cube.bound < top;
      pooled_literals_ += kLiteralsPerCube + cube.literals.size();
    }
    lower_ = open_.lower = std::max(open_.lower, least);
    context_.shared.raise_lower(least);
  }

  Context<W>& context_;
  OpenCubes<W>& open_;
  TreeWalker<W> walker_;
  typename OpenCubes<W>::Member* member_;
  bool is_first_;
  NodeSelection selection_;
  // Of all lanes, when this one last published.
  W lower_ = 0;
  int live_cubes_ = 0;
  std::size_t pooled_literals_ = 0;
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
