#include "portfolio/portfolio.hpp"

#include <numeric>

#include "formula/components.hpp"
#include "formula/image.hpp"
#include "params/policy.hpp"
#include "portfolio/booking.hpp"
#include "portfolio/forms.hpp"
#include "portfolio/schedule.hpp"
#include "proof/proof.hpp"
#include "util/magnitudes.hpp"
#include "util/random.hpp"

namespace maxdpll {
namespace {

using namespace params::portfolio;

// Unwinds a turn whose portfolio has no more use for it.
struct Abandoned {
  const Portfolio* portfolio;
};

// The soft weight that the model satisfies, without any that is far above the median.
template <class W>
double ordinary_saving(const Formula<W>& formula, const Model& model) {
  std::vector<double> saved;
  const auto is_true = [&](Lit literal) { return holds(model, literal); };
  for (int index = 0; index < formula.clauses.size(); ++index) {
    if (formula.is_hard(index)) continue;
    const Span<Lit> clause = formula.clauses[index];
    if (std::any_of(clause.begin(), clause.end(), is_true))
      saved.push_back(static_cast<double>(formula.weights[index]));
  }
  drop_outliers(saved);
  return std::accumulate(saved.begin(), saved.end(), 0.0);
}

template <class W>
class TypedPortfolio final : public Portfolio {
 public:
  TypedPortfolio(Formula<Wide> formula, KnownOptimum known,
                 std::shared_ptr<Environment> environment, Ticks setup,
                 std::shared_ptr<proof::Proof> proof)
      : environment_(std::move(environment)),
        proof_(std::move(proof)),
        methods_(environment_->methods.rows<W>()),
        formula_(with_width<W>(std::move(formula))),
        soft_weight_(formula_.soft_weight()),
        setup_(setup),
        forms_(formula_, proof_ != nullptr),
        shared_(formula_, std::move(known), proof_.get(), environment_->needs_proof),
        stables_(methods_.size()) {
    if (formula_.variables == 0) shared_.offer({});
  }

  ~TypedPortfolio() override {
    try {
      environment_->ledger.add(stats());
    } catch (const std::bad_alloc&) {
      // The counters are lost, and nothing else.
    }
  }

  bool take_turn(Worker& worker, Meter& meter, Ticks ticks, int method) override {
    if (is_over()) return true;
    try {
      const std::optional<Turn> turn = claim_turn(worker, meter, ticks, method);
      if (turn) take(*turn, worker, meter, method != kAnyMethod);
      return turn.has_value();
    } catch (const Abandoned& abandoned) {
      if (abandoned.portfolio != this) throw;
      return true;
    }
  }

  void retire() override { is_retired_ = true; }
  bool is_over() const override { return is_retired_ || shared_.is_settled(); }

  bool has_outgrown_formula(Meter& meter) override {
    if (is_much_fixed()) return true;
    const unsigned version = shared_.version();
    if (reviewed_version_.exchange(version) == version) return false;
    const W gap = shared_.top() - formula_.constant;
    W hardenable = 0;
    for (W weight : formula_.weights)
      if (weight != kHard<W> && weight >= gap) hardenable += weight;
    meter.spend(formula_.weights.size());
    return 2 * hardenable > soft_weight_;
  }

  bool fits(int method, Meter& meter) override {
    std::optional<bool>& is_fit = stables_[method].is_fit;
    if (!is_fit) is_fit = suits_proof(method) && forms_.fits(methods_[method], meter);
    return *is_fit;
  }

  Stats forecast(int method, Ticks ticks, Meter& meter) override {
    Stable& stable = stables_[method];
    if (stable.lanes.empty()) stable.lanes.push_back(std::make_unique<Lane>());
    const Lease lease(stable.lanes[0]->meter, meter);
    return started(method, *stable.lanes[0], stable.team).forecast(ticks);
  }

  std::vector<Cube<Wide>> explore(int method, Cube<Wide> cube, Ticks ticks, Meter& meter) override {
    std::vector<Cube<Wide>> open;
    if (shared_.is_settled()) return open;
    Stable& stable = stables_[method];
    // A search that was cut short cannot go on, so the lane is put back only after it.
    std::unique_ptr<Lane> lane = std::move(stable.explorer);
    if (!lane) {
      stable.explorers_team = {};
      lane = std::make_unique<Lane>();
    }
    {
      const Lease lease(lane->meter, meter);
      Cube<W> narrow{std::move(cube.literals), clamped(cube.bound), 1, nullptr, cube.witness};
      for (Cube<W>& left : started(method, *lane, stable.explorers_team).explore(narrow, ticks))
        open.push_back({std::move(left.literals), left.bound, 1, nullptr, left.witness});
    }
    stable.explorer = std::move(lane);
    return open;
  }

  std::uint64_t fingerprint(int method, Meter& meter) override {
    return fingerprint_of(forms_.of(methods_[method], meter));
  }

  Stats stats() const override {
    Stats stats{{"nodes", 0}};
    for (const Stable& stable : stables_) {
      for (const auto& lane : stable.lanes)
        if (lane->subsolver) lane->subsolver->report(stats);
      if (stable.explorer) stable.explorer->subsolver->report(stats);
    }
    return stats;
  }

  Environment& environment() const override { return *environment_; }
  int variables() const override { return formula_.variables; }
  std::size_t size() const override { return formula_.size(); }
  Formula<Wide> formula() const override { return with_width<Wide>(formula_); }

  std::vector<Lit> fixed() const override {
    std::vector<Lit> literals;
    for (int index = 0; index < shared_.facts(); ++index) {
      const Fact fact = shared_.fact(index);
      if (fact.kind == Fact::Kind::kFixed && var_of(fact.clause[0]) < formula_.variables)
        literals.push_back(fact.clause[0]);
    }
    return literals;
  }

  const KnownOptimum& known() const override { return shared_.known; }
  Model witness(int method, Meter& meter) override {
    return shared_.known.extended_to(forms_.of(methods_[method], meter)).model;
  }

  Wide cost(const Model& model) const override {
    if (count_of(model) != formula_.variables) return kHard<Wide>;
    const W cost = formula_.cost(model);
    return cost == kHard<W> ? kHard<Wide> : cost;
  }
  void offer(Model model) override { shared_.offer(std::move(model)); }
  void lower_top(Wide cost) override { shared_.lower_top(clamped(cost)); }
  void raise_lower(Wide bound) override { shared_.raise_lower(clamped(bound)); }
  Snapshot snapshot(Wide limit) const override { return shared_.snapshot(limit); }

 private:
  struct alignas(128) Lane {
    Meter meter;
    std::optional<Context<W>> context;
    std::unique_ptr<Subsolver<W>> subsolver;
    int index = 0;
    bool is_taken = false;
  };
  // All that belongs to one method.
  struct Stable {
    Team team, explorers_team;
    std::vector<std::unique_ptr<Lane>> lanes;
    std::unique_ptr<Lane> explorer;
    std::optional<bool> is_fit;
    bool may_spread = false, is_remote = false;
  };
  struct Turn {
    int method;
    Lane* lane;  // null if it is taken on the executor
    Ticks ticks, work_so_far;
  };

  static W clamped(Wide cost) { return static_cast<W>(std::clamp<Wide>(cost, 0, kHard<W>)); }

  bool suits_proof(int method) const {
    return !environment_->needs_proof || methods_[method].suits_proof();
  }

  // A restart pays for presolve again and loses the trees, so a proof that is near goes on.
  bool is_much_fixed() {
    if (!has_schedule_ || shared_.fixed_variables() <= kFixedShareToRestart * formula_.variables)
      return false;
    const std::lock_guard lock(mutex_);
    const auto is_near = [&](const Schedule::Entry& entry) {
      return entry.record.outlook && *entry.record.outlook < kOnCourse * schedule_->spent;
    };
    return schedule_->spent > kPresolvesBeforeRestart * setup_ + kWorkBeforeRestart &&
           std::none_of(schedule_->entries.begin(), schedule_->entries.end(), is_near);
  }

  std::optional<Turn> claim_turn(const Worker& worker, Meter& meter, Ticks ticks, int asked) {
    std::unique_lock lock(mutex_, std::defer_lock);
    if (!has_schedule_) {
      while (!lock.try_lock()) idle(meter);
      if (asked != kAnyMethod) return claim(asked, worker, ticks, true);
      if (!schedule_) make_schedule(meter);
    } else {
      lock.lock();
      if (asked != kAnyMethod) return claim(asked, worker, ticks, true);
    }
    meter.charge(kTicksPerChoice);
    const bool is_spare = environment_->has_spare_thread && worker.index > 0;
    for (int method : schedule_->order(situation())) {
      Schedule::Entry& entry = schedule_->entries[method];
      const bool is_favourite = entry.bid.share >= 1;
      if (is_spare && !(is_favourite && entry.method->is(kProves))) continue;
      // Its first bound, which is found here, says whether it stays a favourite.
      const bool may_send = is_favourite && entry.record.first_lower && schedule_->spent >= kWarmUp;
      if (const auto turn = claim(method, worker, std::min(ticks, entry.turn), may_send)) {
        entry.pending += turn->ticks;
        return turn;
      }
    }
    return std::nullopt;
  }

  void make_schedule(Meter& meter) {
    Features features(formula_, connected_variables(formula_, meter).count(), meter);
    features.needs_proof = environment_->needs_proof;
    schedule_.emplace(features, count_of(methods_));
    for (int method = 0; method < count_of(methods_); ++method)
      schedule_->entries.push_back(
          {&methods_[method], environment_->is_allowed[method] && suits_proof(method)});
    has_schedule_ = true;
  }

  Situation situation() {
    const unsigned version = shared_.version();
    if (schedule_->features.is_packing && std::exchange(saving_version_, version) != version)
      if (const std::optional<Model> best = shared_.best())
        saving_ = ordinary_saving(formula_, *best);
    // An executor's work is unknown, so a limit says nothing about it.
    return {shared_.snapshot(0),
            shared_.has_model(),
            formula_.constant,
            soft_weight_,
            saving_,
            environment_->threads,
            environment_->remote ? std::nullopt : environment_->ticks_left()};
  }

  std::optional<Turn> claim(int method, const Worker& worker, Ticks ticks, bool may_send) {
    Stable& stable = stables_[method];
    const Ticks work_so_far = std::max(setup_, schedule_ ? schedule_->spent : 0);
    if (methods_[method].is(kCubes) && environment_->remote) {
      stable.is_remote |= may_send && worker.index == 0;
      if (stable.is_remote && worker.index > 0) return std::nullopt;
      if (stable.is_remote) return Turn{method, nullptr, ticks, work_so_far};
    }
    Lane* chosen = nullptr;
    for (const auto& lane : stable.lanes)
      if (!lane->is_taken && (!chosen || (lane->subsolver && lane->subsolver->has_work() &&
                                          !chosen->subsolver->has_work())))
        chosen = lane.get();
    if (!chosen &&
        (stable.lanes.empty() || (stable.may_spread && methods_[method].is(kParallel)))) {
      chosen = stable.lanes.emplace_back(std::make_unique<Lane>()).get();
      chosen->index = count_of(stable.lanes) - 1;
    }
    if (!chosen) return std::nullopt;
    chosen->is_taken = true;
    return Turn{method, chosen, ticks, work_so_far};
  }

  Subsolver<W>& started(int method, Lane& lane, Team& team) {
    if (lane.subsolver) return *lane.subsolver;
    if (!fits(method, lane.meter))
      throw std::invalid_argument(std::string(methods_[method].name) +
                                  " does not fit this formula");
    if (!team.environment) team.environment = environment_;
    const std::uint64_t seed = environment_->seed;
    lane.context.emplace(forms_.of(methods_[method], lane.meter), shared_, lane.meter, team,
                         1 + lane.index + (seed ? Random(seed).next() : 0));
    lane.subsolver = methods_[method].make(*lane.context);
    return *lane.subsolver;
  }

  void take(const Turn& turn, Worker& worker, Meter& meter, bool is_alone) {
    const Ticks began = meter.spent();
    Progress progress;
    const W top_before = shared_.top();
    double gain = 0;
    {
      const MethodInfo& info = environment_->methods.wide[turn.method];
      const bool is_planning =
          info.is(kPlansFirst) && !is_alone &&
          !(turn.lane->subsolver && turn.lane->subsolver->progress().takes_over);
      Booking booking(environment_->ledger, is_planning ? kPlanning : info, worker, meter);
      const W lower_before = shared_.lower();
      try {
        if (turn.lane) {
          progress = run_here(turn, worker, meter, is_alone, booking);
        } else {
          run_remotely(turn, meter, booking);
        }
      } catch (...) {
        booking.account.bounds = environment_->threads == 1 && shared_.lower() > lower_before;
        throw;
      }
      if (progress.takes_over) booking.account.method = &info;
      const W lower = shared_.lower();
      booking.account.bounds = lower > lower_before && (!turn.lane || progress.lower >= lower);
      const bool has_proven = booking.account.bounds && shared_.is_settled() && !info.is(kNests);
      booking.is_last = is_planning ? progress.takes_over : has_proven;
      if (booking.models() > 0) gain = static_cast<double>(top_before - shared_.top());
    }
    release(turn, is_alone, meter.spent() - began, progress, gain);
  }

  Progress run_here(const Turn& turn, Worker& worker, Meter& meter, bool is_alone,
                    Booking& booking) {
    Lane& lane = *turn.lane;
    const Lease lease(lane.meter, meter, [this] {
      if (environment_->threads > 1 && is_over()) throw Abandoned{this};
    });
    if (!is_alone && !fits(turn.method, lane.meter)) return {};
    booking.start();
    Subsolver<W>& subsolver = started(turn.method, lane, stables_[turn.method].team);
    lane.context->worker = &worker;
    lane.context->is_alone = is_alone;
    lane.context->work_so_far = turn.work_so_far;
    booking.finds = &lane.context->finds;
    const std::int64_t written = shared_.proof ? shared_.proof->out.bytes() : 0;
    if (!shared_.is_settled()) subsolver.run(turn.ticks);
    if (shared_.proof && !methods_[turn.method].is(kNests))
      lane.meter.charge(params::proof::kTicksPerByte * (shared_.proof->out.bytes() - written));
    return subsolver.progress();
  }

  void run_remotely(const Turn& turn, Meter& meter, Booking& booking) {
    booking.start();
    const unsigned version = shared_.version();
    environment_->remote(shared_from_this(), methods_[turn.method].name, turn.ticks);
    booking.account.models = shared_.version() != version;
    meter.spend(turn.ticks);
  }

  void release(const Turn& turn, bool is_alone, Ticks ticks, const Progress& progress,
               double gain) {
    const std::lock_guard lock(mutex_);
    Stable& stable = stables_[turn.method];
    if (turn.lane) turn.lane->is_taken = false;
    stable.may_spread = !progress.is_serial;
    if (is_alone) return;
    Schedule::Entry& entry = schedule_->entries[turn.method];
    entry.pending -= turn.ticks;
    entry.is_allowed = *stable.is_fit;
    if (!entry.is_allowed) return;
    entry.record.note(ticks, turn.lane ? progress : entry.record.progress, shared_.snapshot(0),
                      shared_.has_model());
    schedule_->note_turn(turn.method, ticks, gain);
  }

  const std::shared_ptr<Environment> environment_;
  const std::shared_ptr<proof::Proof> proof_;
  const std::vector<Method<W>>& methods_;
  const Formula<W> formula_;
  const W soft_weight_;
  const Ticks setup_;
  Forms<W> forms_;
  SharedState<W> shared_;
  std::atomic<unsigned> reviewed_version_{0};
  std::atomic<bool> is_retired_{false}, has_schedule_{false};

  std::mutex mutex_;  // for the rest, except what a lane holds while it is taken
  std::optional<Schedule> schedule_;
  std::vector<Stable> stables_;
  unsigned saving_version_ = 0;
  double saving_ = 1;
};

}  // namespace

std::shared_ptr<Portfolio> Portfolio::create(Formula<Wide> formula, KnownOptimum known,
                                             std::shared_ptr<Environment> environment, Ticks setup,
                                             std::shared_ptr<proof::Proof> proof) {
  const Wide constant = formula.constant == kHard<Wide> ? 0 : formula.constant;
  if (constant + formula.soft_weight() < kHard<Narrow> / 2 &&
      (!proof || can_be_all_soft<Narrow>(formula)))
    return std::make_shared<TypedPortfolio<Narrow>>(
        std::move(formula), std::move(known), std::move(environment), setup, std::move(proof));
  return std::make_shared<TypedPortfolio<Wide>>(std::move(formula), std::move(known),
                                                std::move(environment), setup, std::move(proof));
}

}  // namespace maxdpll
