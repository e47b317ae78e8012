#include "job.hpp"

#include <chrono>

#include "encodings/clausal.hpp"
#include "encodings/relaxed.hpp"
#include "formula/components.hpp"
#include "formula/image.hpp"
#include "formula/shape.hpp"
#include "presolve/presolve.hpp"
#include "tree/tree_search.hpp"
#include "util/magnitudes.hpp"

namespace maxdpll {
namespace {

// Connects a meter to the caller's poll for the length of one call.
class Polling {
 public:
  Polling(Meter& meter, const Poll& poll) : meter_(meter) {
    using Clock = std::chrono::steady_clock;
    constexpr auto kInterval = std::chrono::milliseconds(10);
    meter.on_pulse([&poll, kInterval, due = Clock::now() + kInterval]() mutable {
      if (Clock::now() < due) return;
      poll();
      due = Clock::now() + kInterval;
    });
  }
  Polling(const Polling&) = delete;
  Polling& operator=(const Polling&) = delete;
  ~Polling() { meter_.on_pulse(nullptr); }

 private:
  Meter& meter_;
};

// How a job's formula came from the input.
struct Origin {
  std::vector<std::string> rules;
  presolve::Stack stack;
  Stats found;
  KnownOptimum known;
};

std::unique_ptr<Job> presolved_job(Formula<Wide> formula, Origin origin, Wide top, Meter& meter);

template <class W>
class TypedJob final : public Job {
 public:
  TypedJob(Formula<Wide> formula, Origin origin, Ticks spent)
      : origin_(std::move(origin)),
        formula_(with_width<W>(std::move(formula))),
        soft_weight_(formula_.soft_weight()),
        shared_(formula_, origin_.known) {
    meter_.spend(spent);
    if (formula_.variables == 0) shared_.offer({});
  }

  bool has_outgrown_formula() override {
    const W top = shared_.top();
    if (top == std::exchange(reviewed_top_, top)) return false;
    W hardenable = 0;
    for (W weight : formula_.weights)
      if (weight != kHard<W> && weight >= top - formula_.constant) hardenable += weight;
    meter_.spend(formula_.weights.size());
    return 2 * hardenable > soft_weight_;
  }

  std::unique_ptr<Job> afresh(const Poll& poll) override {
    const Polling polling(meter_, poll);
    return presolved_job(formula(), {origin_.rules, origin_.stack, {}, origin_.known}, top(),
                         meter_);
  }

  bool fits(const std::string& name, const Poll& poll) override {
    const Polling polling(meter_, poll);
    return method_fits(method_named<W>(name));
  }

  void run(const std::string& name, Ticks ticks, int threads, const Poll& poll) override {
    const Method<W>& method = method_named<W>(name);
    if (shared_.is_settled()) return;
    guarded(poll, [&] {
      Running& running = started(method);
      if (!running.search) {
        running.search = method.make_search
                             ? method.make_search(running.context)
                             : make_tree_search(method.make_brancher, running.context);
      }
      running.search->use_threads(threads);
      running.search->run(std::min(ticks, kEndless));
    });
  }

  Progress<Wide> progress(const std::string& name) const override {
    const auto found = running_.find(&method_named<W>(name));
    if (found == running_.end() || !found->second.search) return {};
    const Progress<W> own = found->second.search->progress();
    return {own.lower, own.share_done, own.is_set_up};
  }

  Stats forecast(const std::string& name, Ticks ticks, const Poll& poll) override {
    const Method<W>& method = method_named<W>(name);
    Stats forecast;
    if (!method.make_search) return forecast;
    guarded(poll, [&] {
      Running& running = started(method);
      if (!running.search) running.search = method.make_search(running.context);
      forecast = running.search->forecast(std::min(ticks, kEndless));
    });
    return forecast;
  }

  std::vector<Cube<Wide>> explore(const std::string& name, const Cube<Wide>& cube, Ticks ticks,
                                  const Poll& poll) override {
    const Method<W>& method = method_named<W>(name);
    if (!method.make_brancher) throw std::invalid_argument(name + " does not split into cubes");
    std::vector<Cube<Wide>> open;
    if (shared_.is_settled()) return open;
    guarded(poll, [&] {
      Running& running = started(method);
      if (!running.walker) running.walker.emplace(method.make_brancher, running.context);
      while (!running.walker->is_ready()) running.walker->prepare();
      for (Lit literal : cube.literals)
        if (literal < 0 || var_of(literal) >= running.walker->variables())
          throw std::invalid_argument("a cube's literal is outside the job's variables");
      running.walker->start({cube.literals, clamped(cube.bound)});
      const Ticks deadline = meter_.spent() + std::min(ticks, kEndless);
      do {
        running.walker->step();
      } while (running.walker->is_busy() && meter_.spent() < deadline);
      for (Cube<W>& left : running.walker->surrender())
        open.push_back({std::move(left.literals), left.bound});
    });
    return open;
  }

  std::uint64_t fingerprint(const std::string& name, const Poll& poll) override {
    const Polling polling(meter_, poll);
    return fingerprint_of(formula_for(method_named<W>(name)));
  }

  Formula<Wide> formula() const override { return with_width<Wide>(formula_); }
  Wide constant() const override { return formula_.constant; }
  Wide soft_weight() const override { return soft_weight_; }

  double ordinary_saving() const override {
    const std::optional<Model> best = shared_.best();
    std::vector<double> saved;
    const auto is_true = [&](Lit literal) { return holds(*best, literal); };
    for (int index = 0; best && index < formula_.clauses.size(); ++index) {
      if (formula_.is_hard(index)) continue;
      const Span<Lit> clause = formula_.clauses[index];
      if (std::any_of(clause.begin(), clause.end(), is_true))
        saved.push_back(static_cast<double>(formula_.weights[index]));
    }
    drop_outliers(saved);
    return std::accumulate(saved.begin(), saved.end(), 0.0);
  }

  Wide offer_presolved(const Model& model) override {
    require_values(model, formula_.variables);
    shared_.offer(model);
    const W cost = formula_.cost(model);
    return cost == kHard<W> ? kHard<Wide> : cost;
  }

  std::vector<int> part_sizes(const Poll& poll) override {
    const Polling polling(meter_, poll);
    if (!parts_) parts_.emplace(formula_, meter_);
    std::vector<int> sizes;
    for (int index = 0; index < parts_->size(); ++index)
      sizes.push_back(count_of(parts_->variables(index)));
    return sizes;
  }

  Formula<Wide> part(int index) const override {
    return with_width<Wide>(parts_.value().formula(index));
  }

  std::vector<Model> best_by_part() const override {
    const std::optional<Model> best = shared_.best();
    std::vector<Model> models(best ? parts_.value().size() : 0);
    for (int index = 0; index < count_of(models); ++index)
      for (Var variable : parts_->variables(index)) models[index].push_back((*best)[variable]);
    return models;
  }

  void offer_by_part(const std::vector<Model>& models) override {
    Model whole = shared_.best().value_or(Model(formula_.variables));
    for (int index = 0; index < count_of(models); ++index) {
      if (models[index].empty()) continue;
      const std::vector<Var>& variables = parts_.value().variables(index);
      require_values(models[index], count_of(variables));
      for (std::size_t i = 0; i < variables.size(); ++i) whole[variables[i]] = models[index][i];
    }
    shared_.offer(std::move(whole));
  }

  void offer(const Model& model) override {
    require_values(model, origin_.stack.input_variables());
    shared_.offer(origin_.stack.project(model));
  }
  void lower_top(Wide cost) override { shared_.lower_top(clamped(cost)); }
  void raise_lower(Wide bound) override { shared_.raise_lower(clamped(bound)); }

  Wide top() const override { return shared_.top(); }
  Wide lower() const override { return shared_.lower(); }
  Ticks ticks() const override { return meter_.spent(); }

  std::optional<std::pair<Model, Wide>> best_below(Wide limit) const override {
    if (shared_.top() >= limit) return std::nullopt;
    const std::optional<Model> best = shared_.best();
    if (!best) return std::nullopt;
    const Wide cost = formula_.cost(*best);
    if (cost >= limit) return std::nullopt;
    return std::pair(origin_.stack.restore(*best), cost);
  }

  Stats stats() const override {
    Stats stats{{"nodes", 0}};
    for (const auto& [method, running] : running_) {
      if (running.search) running.search->report(stats);
      if (running.walker) running.walker->report(stats);
    }
    return stats;
  }

  const Stats& presolved() const override { return origin_.found; }

  Stats shape() const override { return shape_of(formula_); }

 private:
  static constexpr Ticks kEndless = Ticks{1} << 61;

  struct Running {
    explicit Running(Context<W> own_context) : context(own_context) {}
    Context<W> context;
    std::unique_ptr<Subsolver<W>> search;
    std::optional<TreeWalker<W>> walker;
  };

  static W clamped(Wide cost) { return static_cast<W>(std::clamp<Wide>(cost, 0, kHard<W>)); }

  static void require_values(const Model& model, int variables) {
    if (count_of(model) != variables)
      throw std::invalid_argument("a model needs one value for each variable");
  }

  template <class Work>
  void guarded(const Poll& poll, Work work) {
    if (!can_run_) throw std::logic_error("this job was stopped, or is already running");
    const Polling polling(meter_, poll);
    can_run_ = false;
    work();
    can_run_ = true;
  }

  const Formula<W>& formula_for(const Method<W>& method) {
    const auto kept = [&](auto convert) -> const Formula<W>& {
      if (!forms_.count(method.form)) forms_[method.form] = convert(formula_, meter_);
      return forms_[method.form];
    };
    if (method.form == Form::kNoGroups && !formula_.groups.empty()) return kept(without_groups<W>);
    if (method.form == Form::kClausal && !formula_.is_clausal()) return kept(as_clauses<W>);
    if (method.form == Form::kLinearCost && !has_linear_cost(formula_))
      return kept(with_linear_cost<W>);
    return formula_;
  }

  bool method_fits(const Method<W>& method) {
    if (const auto known = fitting_.find(&method); known != fitting_.end()) return known->second;
    const bool has_form = method.form != Form::kClausal || has_few_clauses(formula_, meter_);
    const bool is_fit = has_form && (!method.fits || method.fits(formula_for(method), meter_));
    return fitting_[&method] = is_fit;
  }

  Running& started(const Method<W>& method) {
    if (const auto found = running_.find(&method); found != running_.end()) return found->second;
    if (!method_fits(method))
      throw std::invalid_argument(std::string(method.name) + " does not fit this formula");
    const Context<W> context(formula_for(method), shared_, meter_);
    return running_.try_emplace(&method, context).first->second;
  }

  Meter meter_;
  const Origin origin_;
  const Formula<W> formula_;
  const W soft_weight_;
  W reviewed_top_ = kHard<W>;
  std::optional<Components<W>> parts_;
  std::map<Form, Formula<W>> forms_;
  SharedState<W> shared_;
  std::map<const Method<W>*, Running> running_;
  std::map<const Method<W>*, bool> fitting_;
  bool can_run_ = true;
};

std::unique_ptr<Job> presolved_job(Formula<Wide> formula, Origin origin, Wide top, Meter& meter) {
  formula = presolve::simplify(std::move(formula), origin.rules, top, origin.stack, origin.known,
                               origin.found, meter);
  const Wide constant = formula.constant == kHard<Wide> ? 0 : formula.constant;
  if (constant + formula.soft_weight() < kHard<Narrow> / 2)
    return std::make_unique<TypedJob<Narrow>>(std::move(formula), std::move(origin), meter.spent());
  return std::make_unique<TypedJob<Wide>>(std::move(formula), std::move(origin), meter.spent());
}

}  // namespace

std::unique_ptr<Job> Job::create(const Load& load, const std::vector<std::string>& rules,
                                 const std::optional<Model>& optimum, const Poll& poll) {
  Meter meter;
  const Polling polling(meter, poll);
  Formula<Wide> formula = load(meter);
  Origin origin{rules, presolve::Stack(formula.variables), {}, {}};
  if (optimum) origin.known = {*optimum, formula.cost(*optimum)};
  return presolved_job(std::move(formula), std::move(origin), kHard<Wide>, meter);
}

}  // namespace maxdpll
