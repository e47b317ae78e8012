#include "portfolio/job.hpp"

#include "presolve/presolve.hpp"

namespace maxdpll {

Job::Job(Formula<Wide> formula, KnownOptimum known, std::shared_ptr<Environment> environment,
         Meter& meter, bool is_presolved, std::shared_ptr<proof::Proof> own_proof)
    : environment_(std::move(environment)),
      keeps_formula_(environment_->rules.empty() || (is_presolved && environment_->needs_proof)) {
  Stage first{presolve::Stack(formula.variables)};
  if (!is_presolved) {
    stage_ =
        stage_after(std::move(first), std::move(formula), std::move(known), kHard<Wide>, meter);
    return;
  }
  first.portfolio = Portfolio::create(std::move(formula), std::move(known), environment_, 0,
                                      std::move(own_proof));
  stage_ = std::make_shared<Stage>(std::move(first));
}

std::shared_ptr<const Job::Stage> Job::stage_after(Stage before, Formula<Wide> formula,
                                                   KnownOptimum known, Wide top, Meter& meter) {
  const Ticks began = meter.spent();
  const auto next = std::make_shared<Stage>(Stage{std::move(before.stack)});
  std::optional<presolve::Log> log;
  if (environment_->proof)
    log.emplace(*environment_->proof, next->stack, formula, std::move(before.ties), meter);
  const std::vector<std::string>& rules = environment_->rules;
  formula = presolve::simplify(std::move(formula),
                               environment_->needs_proof ? presolve::logging_rules(rules) : rules,
                               top, next->stack, known, next->found, log ? &*log : nullptr, meter);
  Stats counters;
  for (const auto& [rule, count] : next->found) counters["presolve_" + rule] = count;
  environment_->ledger.add(counters);
  std::shared_ptr<proof::Proof> proof;
  if (log) {
    proof = log->finish(formula);
    next->ties = log->ties();
    next->ceiling = proof->ceiling();
  }
  next->portfolio = Portfolio::create(std::move(formula), std::move(known), environment_,
                                      meter.spent() - began, std::move(proof));
  return next;
}

std::shared_ptr<const Job::Stage> Job::stage() const {
  const std::lock_guard lock(mutex_);
  return stage_;
}

// A proof may assume only a top that a model or the caller has set.
bool Job::may_restart() const {
  return !keeps_formula_ && (!environment_->proof || snapshot(0).top < stage()->ceiling);
}

bool Job::take_turn(Worker& worker, Meter& meter, Ticks ticks, int method) {
  const std::shared_ptr<Portfolio> current = portfolio();
  if (method == Portfolio::kAnyMethod && may_restart() && !current->is_over() &&
      current->has_outgrown_formula(meter) && !is_restarting_.exchange(true)) {
    restart(meter);
    is_restarting_ = false;
    return true;
  }
  return current->take_turn(worker, meter, ticks, method);
}

bool Job::work(Worker& worker, Meter& meter, Ticks ticks) {
  const Ticks deadline = meter.spent() + ticks;
  do {
    if (!take_turn(worker, meter, std::max<Ticks>(deadline - meter.spent(), 1))) return false;
  } while (meter.spent() < deadline && !is_settled());
  return true;
}

// Other threads go on with the old portfolio while this one presolves.
void Job::restart(Meter& meter) {
  const std::shared_ptr<const Stage> old = stage();
  Formula<Wide> formula = old->portfolio->formula();
  if (const std::vector<Lit> fixed = old->portfolio->fixed(); !fixed.empty())
    formula = with_units(formula, fixed, meter);
  const Wide top = old->portfolio->snapshot(0).top;
  environment_->ledger.add(Stats{{"repeated_presolves", 1}});
  const std::shared_ptr<const Stage> next =
      stage_after(*old, std::move(formula), old->portfolio->known(), top, meter);

  const std::lock_guard lock(mutex_);
  const Snapshot last = old->portfolio->snapshot(earlier_best_ ? earlier_best_->cost : kHard<Wide>);
  if (last.best) earlier_best_ = {old->stack.restore(last.best->model), last.best->cost};
  if (earlier_best_) next->portfolio->offer(next->stack.project(earlier_best_->model));
  next->portfolio->lower_top(last.top);
  next->portfolio->raise_lower(last.lower);
  stage_ = next;
  old->portfolio->retire();
}

void Job::offer(const Model& model, Wide cost) {
  const std::lock_guard lock(mutex_);
  if (count_of(model) != stage_->stack.input_variables())
    throw std::invalid_argument("a model needs one value for each variable");
  stage_->portfolio->offer(stage_->stack.project(model));
  stage_->portfolio->lower_top(cost);
}

void Job::lower_top(Wide cost) {
  const std::lock_guard lock(mutex_);
  stage_->portfolio->lower_top(cost);
}

void Job::raise_lower(Wide bound) {
  const std::lock_guard lock(mutex_);
  stage_->portfolio->raise_lower(bound);
}

Snapshot Job::snapshot(Wide limit) const {
  const std::lock_guard lock(mutex_);
  const bool has_earlier = earlier_best_ && earlier_best_->cost < limit;
  Snapshot now = stage_->portfolio->snapshot(has_earlier ? earlier_best_->cost : limit);
  if (now.best) {
    now.best->model = stage_->stack.restore(std::move(now.best->model));
  } else if (has_earlier) {
    now.best = earlier_best_;
  }
  return now;
}

Model Job::restored(Model model) const {
  const std::shared_ptr<const Stage> current = stage();
  if (count_of(model) != current->portfolio->variables())
    throw std::invalid_argument("a model needs one value for each variable");
  return current->stack.restore(std::move(model));
}

bool Job::is_settled() const {
  const Snapshot now = snapshot(0);
  return now.lower >= now.top;
}

}  // namespace maxdpll
