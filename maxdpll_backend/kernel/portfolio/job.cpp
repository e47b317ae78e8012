#include "portfolio/job.hpp"

#include "presolve/presolve.hpp"

namespace maxdpll {

Job::Job(Formula<Wide> formula, KnownOptimum known, std::shared_ptr<Environment> environment,
         Meter& meter, bool is_presolved)
    : environment_(std::move(environment)) {
  presolve::Stack stack(formula.variables);
  stage_ = new_stage(std::move(formula), std::move(known), std::move(stack), kHard<Wide>,
                     is_presolved, meter);
}

std::shared_ptr<const Job::Stage> Job::new_stage(Formula<Wide> formula, KnownOptimum known,
                                                 presolve::Stack stack, Wide top, bool is_presolved,
                                                 Meter& meter) {
  const Ticks began = meter.spent();
  Stats found, counters;
  if (!is_presolved && !environment_->needs_proof)
    formula = presolve::simplify(std::move(formula), environment_->rules, top, stack, known, found,
                                 meter);
  for (const auto& [rule, count] : found) counters["presolve_" + rule] = count;
  environment_->ledger.add(counters);
  return std::make_shared<Stage>(Stage{std::move(stack), std::move(found),
                                       Portfolio::create(std::move(formula), std::move(known),
                                                         environment_, meter.spent() - began)});
}

std::shared_ptr<const Job::Stage> Job::stage() const {
  const std::lock_guard lock(mutex_);
  return stage_;
}

bool Job::take_turn(Worker& worker, Meter& meter, Ticks ticks, int method) {
  const std::shared_ptr<Portfolio> current = portfolio();
  if (method == Portfolio::kAnyMethod && !environment_->rules.empty() &&
      !environment_->needs_proof && !current->is_over() && current->has_outgrown_formula(meter) &&
      !is_restarting_.exchange(true)) {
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
      new_stage(std::move(formula), old->portfolio->known(), old->stack, top, false, meter);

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
