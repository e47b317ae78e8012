#include "solvers/lns/lns.hpp"

#include "portfolio/job.hpp"
#include "solvers/lns/neighbourhoods.hpp"
#include "solvers/lns/restriction.hpp"
#include "util/bandit.hpp"

namespace maxdpll::lns {
namespace {

template <class W>
class Lns final : public Subsolver<W> {
 public:
  explicit Lns(Context<W>& context)
      : context_(context),
        meter_(context.meter),
        constraints_(context.template common<Constraints<W>>(context.formula, meter_)),
        random_(context.seed),
        neighbourhoods_(constraints_, random_, meter_),
        restriction_(constraints_, meter_),
        bandit_(kKinds, kMemory, kLeastWeight),
        inner_(std::make_shared<Environment>(context.team.environment->methods)) {
    // Only methods that prove, so a neighbourhood has no neighbourhoods.
    const Environment& outer = *context.team.environment;
    for (int index = 0; index < count_of(outer.methods.wide); ++index)
      inner_->is_allowed[index] = outer.is_allowed[index] && outer.methods.wide[index].is(kProves);
    inner_->rules = outer.rules;
  }

  void run(Ticks ticks) override {
    const Ticks deadline = meter_.spent() + ticks;
    if (!take_up_best()) return meter_.spend(ticks);
    const W lower = context_.shared.lower();
    do {
      try_one();
      if (context_.is_offer_due()) offer();
    } while (meter_.spent() < deadline && incumbent_->cost() > lower);
    offer();
  }

  void report(Stats& stats) const override {
    for (const Habit& habit : habits_) stats["neighbourhoods"] += habit.tries;
  }

 private:
  struct Habit {
    double size = kFirstSize;
    int tries = 0;
  };

  void offer() { context_.offer_if_better(incumbent_->values(), incumbent_->cost()); }

  bool take_up_best() {
    const Snapshot now = context_.shared.snapshot(incumbent_ ? incumbent_->cost() : kHard<W>);
    if (now.best && !incumbent_) {
      incumbent_.emplace(constraints_, now.best->model, meter_);
    } else if (now.best) {
      for (Var variable = 0; variable < context_.formula.variables; ++variable)
        if (now.best->model[variable] != incumbent_->values()[variable]) incumbent_->flip(variable);
      meter_.spend(context_.formula.variables);
    }
    return incumbent_.has_value();
  }

  void try_one() {
    const Ticks began = meter_.spent();
    const auto kind = static_cast<Kind>(bandit_.choose(
        [&](int each) { return each != kRows || constraints_.size > constraints_.first_group; }));
    Habit& habit = habits_[kind];
    const int variables = context_.formula.variables;
    const std::vector<Var> free = neighbourhoods_.choose(
        kind, std::min(static_cast<int>(habit.size), variables), *incumbent_);
    const W before = incumbent_->cost();
    const bool is_exhausted = improve(free) && meter_.spent() - began < kOverrun * effort_;
    const auto gain = static_cast<double>(before - incumbent_->cost());
    const double step = 1 + std::max(kLeastStep, 1 / std::sqrt(++habit.tries));
    habit.size =
        std::max(std::min<double>(is_exhausted ? habit.size * step : habit.size / step, variables),
                 kSmallestSize);
    effort_ =
        std::clamp(effort_ * (gain > 0 ? kEffortFall : kEffortRise), kLeastEffort, kMostEffort);
    bandit_.note(kind, gain, meter_.spent() - began);
  }

  // True if nothing better is left in the neighbourhood. The job has its own bounds and facts, and
  // only a model comes out of it.
  bool improve(const std::vector<Var>& free) {
    Formula<Wide> formula = restriction_.formula(*incumbent_, free);
    Model model;
    for (Var variable : free) model.push_back(incumbent_->values()[variable]);
    const Wide cost = formula.cost(model);
    inner_->seed = random_.next();
    Job job(std::move(formula), {}, inner_, meter_);
    // It is not told the model, so that it may find another of the same cost.
    job.lower_top(cost + 1);
    Worker worker;
    if (!job.is_settled()) job.work(worker, meter_, static_cast<Ticks>(effort_));
    const Snapshot now = job.snapshot(cost + 1);
    for (int index = 0; now.best && index < count_of(free); ++index)
      if (now.best->model[index] != model[index]) incumbent_->flip(free[index]);
    MAXDPLL_INVARIANT(incumbent_->broken_hard.empty());
    return now.lower >= std::min(now.top, cost);
  }

  Context<W>& context_;
  Meter& meter_;
  const Constraints<W>& constraints_;
  Random random_;
  std::optional<Incumbent<W>> incumbent_;
  Neighbourhoods<W> neighbourhoods_;
  Restriction<W> restriction_;
  Bandit bandit_;
  const std::shared_ptr<Environment> inner_;
  Habit habits_[kKinds];
  double effort_ = kLeastEffort;
};

}  // namespace

template <class W>
std::unique_ptr<Subsolver<W>> make(Context<W>& context) {
  return std::make_unique<Lns<W>>(context);
}

template std::unique_ptr<Subsolver<Narrow>> make(Context<Narrow>&);
template std::unique_ptr<Subsolver<Wide>> make(Context<Wide>&);

}  // namespace maxdpll::lns
