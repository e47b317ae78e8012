#include "solvers/components/components.hpp"

#include <deque>

#include "formula/components.hpp"
#include "params/policy.hpp"
#include "portfolio/job.hpp"
#include "portfolio/lease.hpp"
#include "solvers/components/certifier.hpp"

namespace maxdpll::components {
namespace {

using namespace params::components;

struct Part {
  int index;
  std::shared_ptr<Job> job = nullptr;  // from its first turn until it is settled
  Model best{};
  Wide cost = kHard<Wide>, lower = 0;
  Ticks spent = 0;
  int workers = 0;
  bool has_new_model = false;  // from outside its job
  bool is_settled = false;
};

template <class W>
struct Decomposition {
  explicit Decomposition(Context<W>& context) : components(context.formula, context.meter) {
    for (int index = 0; index < components.size(); ++index) parts.push_back({index});
    for (Part& part : parts) waiting.push_back(&part);
    std::stable_sort(waiting.begin(), waiting.end(), [&](const Part* a, const Part* b) {
      return components.variables(a->index).size() < components.variables(b->index).size();
    });
  }

  const Components<W> components;
  std::mutex mutex;  // for the rest
  std::vector<Part> parts;
  std::deque<Part*> waiting;
  std::vector<Part*> running;
  W seen_top = kHard<W>;
  Wide lower = 0;
};

// The open parts take turns, the smallest first, so that all improve before any is proven. Lanes
// take different parts while there are enough.
template <class W>
class ComponentSearch final : public Subsolver<W> {
 public:
  explicit ComponentSearch(Context<W>& context)
      : context_(context),
        meter_(context.meter),
        whole_(context.template common<Decomposition<W>>(context)) {
    if (context.shared.proof)
      certifier_.emplace(*context.shared.proof, whole_.components.size(), context.formula.constant);
  }

  void run(Ticks ticks) override {
    const Ticks deadline = meter_.spent() + ticks;
    hand_out_best();
    while (Part* const part = claim_part()) {
      if (!advance(*part, deadline - meter_.spent())) idle(meter_);
      if (meter_.spent() >= deadline || context_.shared.is_settled()) break;
    }
    publish();
  }

  Progress progress() const override {
    const std::lock_guard lock(whole_.mutex);
    return {whole_.lower, 0, true, 0, /*takes_over=*/true};
  }

  void report(Stats& /*stats*/) const override {}

 private:
  // Another method may have found a better model of the whole.
  void hand_out_best() {
    const std::optional<Model> best = context_.shared.best();
    if (!best) return;
    {
      const std::lock_guard lock(whole_.mutex);
      if (std::exchange(whole_.seen_top, context_.top()) == context_.top()) return;
      for (Part& part : whole_.parts) {
        const W cost = part.is_settled ? 0 : whole_.components.cost_in(part.index, *best);
        if (part.is_settled || cost >= part.cost) continue;
        part.best = whole_.components.values_in(part.index, *best);
        part.cost = cost;
        part.has_new_model = true;
      }
    }
    meter_.spend(2 * context_.formula.size());
  }

  Part* claim_part() {
    const std::lock_guard lock(whole_.mutex);
    Part* part = nullptr;
    if (!whole_.waiting.empty()) {
      part = whole_.running.emplace_back(whole_.waiting.front());
      whole_.waiting.pop_front();
    } else {
      for (Part* each : whole_.running)
        if (each->job && (!part || each->workers < part->workers)) part = each;
    }
    if (part) ++part->workers;
    return part;
  }

  // False if the part had no use for this thread.
  bool advance(Part& part, Ticks ticks) {
    std::unique_lock lock(whole_.mutex);
    std::shared_ptr<Job> job = part.job;
    if (!job && !part.is_settled) {
      lock.unlock();
      job = new_job(part.index);
      lock.lock();
      part.job = job;
    }
    bool has_worked = true;
    if (job) {
      if (std::exchange(part.has_new_model, false)) job->offer(part.best, part.cost);
      if (certifier_) certifier_->before_turn(part.index);
      const Ticks length = std::min({kFirstSlice + part.spent, kLongestSlice, ticks});
      const Ticks began = meter_.spent();
      lock.unlock();
      has_worked = job->work(*context_.worker, meter_, length);
      lock.lock();
      part.spent += meter_.spent() - began;
      take_results(part, job->snapshot(part.cost));
    }
    if (--part.workers > 0) return has_worked;
    whole_.running.erase(std::find(whole_.running.begin(), whole_.running.end(), &part));
    if (!part.is_settled) whole_.waiting.push_back(&part);
    return has_worked;
  }

  void take_results(Part& part, Snapshot now) {
    if (now.best) {
      part.best = std::move(now.best->model);
      part.cost = now.best->cost;
    }
    part.lower = std::max(part.lower, std::min(now.lower, part.cost));
    if (certifier_) certifier_->after_turn(part.index, part.lower, now.lower >= now.top);
    if (now.lower < now.top) return;
    part.is_settled = true;
    part.job.reset();
    if (part.cost < kHard<Wide>) return;
    if (certifier_) context_.shared.proof->note_refutation();
    context_.shared.raise_lower(kHard<W>);
  }

  std::shared_ptr<Job> new_job(int index) {
    const Components<W>& components = whole_.components;
    Formula<Wide> formula = with_width<Wide>(components.formula(index));
    meter_.spend(kSetupTicks + 10 * formula.size());
    KnownOptimum known = context_.known;
    if (known)
      known = known.with(components.values_in(index, known.model),
                         components.cost_in(index, known.model));
    // Some rules apply only to a connected formula, but they seldom repay a large one's presolve.
    const bool is_presolved =
        formula.size() > kLargestPresolvedAgain || context_.shared.needs_proof;
    const auto proof = certifier_
                           ? certifier_->open(index, components.variables(index), formula, meter_)
                           : nullptr;
    return std::make_shared<Job>(std::move(formula), known, context_.team.environment, meter_,
                                 is_presolved, proof);
  }

  void publish() {
    Wide lower = context_.formula.constant, cost = lower;
    Model model;
    {
      const std::lock_guard lock(whole_.mutex);
      for (const Part& part : whole_.parts) {
        lower += part.lower;
        cost = capped_sum(cost, part.cost);
      }
      whole_.lower = lower;
      if (cost < context_.top()) {
        whole_.seen_top = static_cast<W>(cost);
        model.resize(context_.formula.variables);
        for (const Part& part : whole_.parts) {
          const std::vector<Var>& variables = whole_.components.variables(part.index);
          for (std::size_t i = 0; i < variables.size(); ++i) model[variables[i]] = part.best[i];
        }
      }
    }
    if (!model.empty()) context_.offer(model);
    if (certifier_) certifier_->show();
    context_.shared.raise_lower(static_cast<W>(std::min<Wide>(lower, kHard<W>)));
    meter_.spend(100 + 10 * whole_.parts.size());
  }

  Context<W>& context_;
  Meter& meter_;
  Decomposition<W>& whole_;
  std::optional<Certifier> certifier_;
};

}  // namespace

Bid bid(const Standing& now) {
  return {now.formula.components > 1 ? 1.0 : 0.0, params::portfolio::kNestingTurn};
}

template <class W>
std::unique_ptr<Subsolver<W>> make(Context<W>& context) {
  return std::make_unique<ComponentSearch<W>>(context);
}

template std::unique_ptr<Subsolver<Narrow>> make(Context<Narrow>&);
template std::unique_ptr<Subsolver<Wide>> make(Context<Wide>&);

}  // namespace maxdpll::components
