#include "solvers/maxcdcl/maxcdcl.hpp"

#include "params/maxcdcl.hpp"
#include "params/policy.hpp"
#include "portfolio/fact_exchange.hpp"
#include "sat/reduction.hpp"
#include "solvers/maxcdcl/account.hpp"
#include "solvers/maxcdcl/aim.hpp"
#include "solvers/maxcdcl/certifier.hpp"
#include "solvers/maxcdcl/constraints.hpp"
#include "solvers/maxcdcl/dive.hpp"
#include "solvers/maxcdcl/look_ahead.hpp"
#include "solvers/maxcdcl/occurrence_branching.hpp"
#include "solvers/maxcdcl/pacing.hpp"
#include "util/activity.hpp"

namespace maxdpll::maxcdcl {
namespace {

template <class W>
class MaxCdcl final : public Subsolver<W> {
 public:
  explicit MaxCdcl(Context<W>& context)
      : context_(context),
        meter_(context.meter),
        objective_(objective_of(context.formula, meter_)),
        variables_(objective_.variables()),
        pairs_(pairs_of_small_groups(context.formula, meter_)),
        engine_(engine_for(context.formula, pairs_, variables_, meter_)),
        account_(objective_),
        look_ahead_(engine_, objective_, !context.shared.needs_proof, meter_),
        occurrences_(context.formula, pairs_, objective_, meter_),
        activity_(variables_),
        aim_(objective_.spare_variable(), meter_),
        pacing_(meter_),
        phases_(variables_),
        most_cost_(objective_.constant),
        look_budget_(kLeastLookTicks + kLookTicksPerVariable * variables_ +
                     kLookTicksPerLiteral * (context.formula.size() + pairs_.literals().size())) {
    engine_.on_learned = [this](Span<Lit> clause) { note_learned(clause); };
    if (context.shared.proof)
      certifier_.emplace(*context.shared.proof, engine_, objective_, look_ahead_);
    if (known_) define_soft_variables(context.formula, variables_, known_.model);
    for (Lit soft : objective_.soft_literals) {
      make_true(phases_, soft);
      most_cost_ += objective_.weight(soft);
    }
    occurrences_.rate(trail_, [&](Var variable, double merit) { activity_.bump(variable, merit); });
    for (Var variable = 0; variable < objective_.spare_variable(); ++variable) {
      activity_.insert(variable);
      meter_.spend(80);
    }
  }

  void run(Ticks ticks) override {
    const Ticks deadline = meter_.spent() + ticks;
    do {
      if (context_.top() != top_) adopt_top();
      if (is_finished_) return;
      step();
      meter_.spend(engine_.take_ticks());
    } while (meter_.spent() < deadline);
  }

  Progress progress() const override { return {lower_, 0}; }

  void report(Stats& stats) const override {
    facts_.report(stats);
    stats["nodes"] += nodes_;
    stats["conflicts"] += conflicts_;
    stats["soft_conflicts"] += soft_conflicts_;
    stats["learned_clauses"] += learned_;
    stats["restarts"] += restarts_;
    stats["clause_reductions"] += reductions_;
    stats["hardening"] += hardenings_;
    stats["local_cores"] += look_ahead_.cores_found();
  }

 private:
  void step() {
    if (engine_.is_refuted()) return finish();
    if (!propagate()) return learn(engine_.conflict(), false);
    if (trail_.level() == 0 && trail_.is_false(aim_.literal)) return accept_refuted_target();
    if (account_.paid() >= limit()) return learn(explain_cost({}, account_.paid() - limit()), true);
    if (pacing_.should_restart() || is_overfull()) return restart();
    if (aim_.is_active() && trail_.level() == 0) return branch(aim_.literal);
    if (!std::exchange(has_just_hardened_, false) && should_look() && look_ahead()) return;
    decide();
  }

  bool is_aiming() const { return aim_.is_active() && trail_.level() > 0; }
  // The models of interest cost less.
  W limit() const { return is_aiming() ? aim_.target() : top_; }
  // Until a model or a top is known, no bound can close a node.
  bool can_prune() const { return top_ <= most_cost_; }

  void finish() {
    if (certifier_) certifier_->proof.refute();
    raise_lower(kHard<W>);
  }
  void raise_lower(W bound) {
    lower_ = std::max(lower_, bound);
    context_.shared.raise_lower(bound);
    is_finished_ = context_.shared.is_settled();
  }

  void adopt_top() {
    top_ = context_.top();
    if (can_prune()) facts_.rely_on_top();
    if (certifier_) certifier_->proof.below(top_);
    return_to_root();
    take_phases_from_best();
  }

  void take_phases_from_best() {
    meter_.spend(50 + variables_ / 8);
    if (const std::optional<Model> best = context_.shared.best())
      std::copy(best->begin(), best->end(), phases_.begin());
  }

  void accept_refuted_target() {
    raise_lower(aim_.target());
    engine_.retract(negated(aim_.literal));
    account_.rewind(trail_.size());
    aim_.forget_target();
    return_to_root();
  }

  // A soft clause's variable says here that it holds, and in a fact that it does not.
  Span<Lit> translated(Span<Lit> clause) {
    translated_.clear();
    for (Lit literal : clause)
      translated_.push_back(literal ^ (var_of(literal) >= context_.formula.variables));
    return translated_;
  }

  // The step ends after this, and the next one propagates.
  void return_to_root() {
    backtrack(0);
    facts_.receive([&](const Fact& fact) { engine_.add_clause(translated(fact.clause)); });
    dive_.renew();
    is_finished_ = context_.shared.is_settled();
    if (certifier_) certifier_->erase_spent_lemmas();
    // A proof cannot take back a target.
    if (can_prune() && !context_.shared.needs_proof) aim_.reconsider(context_.shared.lower(), top_);
  }

  bool is_overfull() const { return sat::is_overfull(engine_, pacing_.most_learned()); }

  void restart() {
    ++restarts_;
    pacing_.note_restart();
    return_to_root();
    if (!is_overfull()) return;
    ++reductions_;
    sat::reduce_learned(engine_, pacing_.most_learned());
  }

  bool propagate() {
    while (!engine_.is_propagated()) {
      const bool is_consistent = engine_.propagate_next();
      meter_.spend(engine_.take_ticks());
      if (!is_consistent) return false;
    }
    account_.catch_up(trail_);
    return true;
  }

  void backtrack(int level) {
    const int kept = trail_.end_of(level);
    meter_.spend(20 * engine_.slowdown() * (trail_.size() - kept));
    account_.rewind(kept);
    engine_.backtrack(level, [&](Lit literal) {
      make_true(phases_, literal);
      if (var_of(literal) != var_of(aim_.literal)) activity_.insert(var_of(literal));
    });
  }

  double unpaid_share() const {
    return static_cast<double>(limit() - account_.paid()) / static_cast<double>(limit());
  }
  bool should_look() const {
    if (dive_.is_active()) return false;
    return can_prune() ? pacing_.should_look(unpaid_share()) : nodes_ == 0;
  }

  // True if the bound closed the node or fixed literals in it.
  bool look_ahead() {
    const W gap = limit() - account_.paid();
    const Ticks began = meter_.spent();
    const W bound = look_ahead_.bound(gap, look_budget_);
    pacing_.note_look(unpaid_share(), bound >= gap, meter_.spent() - began);
    if (trail_.level() == 0) {
      if (certifier_) certifier_->show(account_.paid() + bound);
      raise_lower(account_.paid() + bound);
      dive_.start_if_due(look_ahead_.root_assumptions(), objective_.soft_literals);
    }
    if (bound < gap) return harden(gap - bound);
    explain_cost(look_ahead_.explanation(), 0);
    if (certifier_) certifier_->explain(explanation_, {nullptr, nullptr}, top_);
    learn(explanation_, true);
    return true;
  }

  // The false literals that commit the node to its bound, less `slack`.
  const std::vector<Lit>& explain_cost(const std::vector<Lit>& behind_cores, W slack) {
    explanation_ = behind_cores;
    account_.explain(slack, explanation_);
    if (is_aiming()) explanation_.push_back(negated(aim_.literal));
    meter_.spend(5 * explanation_.size());
    return explanation_;
  }

  // A soft literal must hold if its residual would use up the room between bound and limit.
  bool harden(W room) {
    W least = kHard<W>;
    for (Lit soft : look_ahead_.free_softs())
      if (look_ahead_.residual(soft) >= room) least = std::min(least, look_ahead_.residual(soft));
    if (least == kHard<W> || trail_.shared_literals() > kMostSharedLiterals) return false;
    const sat::Reason reason = engine_.share(explain_cost(look_ahead_.explanation(), least - room));
    hardened_.clear();
    for (Lit soft : look_ahead_.free_softs())
      if (look_ahead_.residual(soft) >= room) engine_.assign(hardened_.emplace_back(soft), reason);
    hardenings_ += hardened_.size();
    if (certifier_) certifier_->explain(explanation_, hardened_, top_);
    has_just_hardened_ = true;
    return true;
  }

  void learn(Span<Lit> conflict, bool is_soft) {
    ++conflicts_;
    soft_conflicts_ += is_soft;
    pacing_.note_conflict(is_soft);
    if (!engine_.analyse(conflict)) return finish();
    for (Var variable : engine_.lesson().involved) activity_.bump(variable);
    activity_.decay(kActivityDecay);
    backtrack(engine_.lesson().level);
    engine_.learn();
    // A dive's decisions would make a poor top for the search tree.
    if (dive_.is_active() && can_prune()) {
      dive_.stop();
      backtrack(0);
      take_phases_from_best();
    }
    if (certifier_) certifier_->erase_spent_lemmas();
  }

  // Sees every learned clause. It holds in all models below `top_`, unless it has the negation of
  // `aim_.literal`: then it means nothing outside this search.
  void note_learned(Span<Lit> clause) {
    ++learned_;
    if (certifier_) certifier_->clauses.learn(clause);
    if (count_of(clause) <= params::portfolio::kLongestSharedClause)
      facts_.share(translated(clause));
    if (!known_.is_below(top_)) return;
    known_.model[var_of(aim_.literal)] = aim_.is_active() && known_.cost < aim_.target();
    known_.require(known_.satisfies(clause), "a learned clause");
  }

  void decide() {
    if (const Lit planned = dive_.next(trail_); planned != kNoLit) return branch(planned);
    if (trail_.size() + trail_.is_free(aim_.literal) == variables_) return offer_model();
    Var variable = -1;
    if (can_prune() && !dive_.is_active() && pacing_.is_bounding() &&
        occurrences_.ticks_per_choice() < kLooksPerChoice * pacing_.ticks_per_look())
      variable = occurrences_.choose(trail_);
    while (variable < 0 || !trail_.is_free(literal_of(variable, true))) {
      variable = activity_.pop();
      meter_.spend(60 * engine_.slowdown());
    }
    branch(literal_of(variable, phases_[variable]));
  }

  void branch(Lit literal) {
    ++nodes_;
    meter_.spend(50);
    engine_.open_level();
    engine_.assign(literal, sat::Reason::chosen());
  }

  void offer_model() {
    Model model(variables_);
    for (int position = 0; position < trail_.size(); ++position) make_true(model, trail_[position]);
    context_.offer(model);
    MAXDPLL_INVARIANT(context_.top() <= account_.paid());
  }

  Context<W>& context_;
  Meter& meter_;
  KnownOptimum known_ = context_.known;
  FactExchange<W> facts_{context_};
  std::vector<Lit> translated_;
  const Objective<W> objective_;
  const int variables_;
  const ClauseList pairs_;
  sat::Engine engine_;
  const sat::Trail& trail_ = engine_.trail();
  Account<W> account_;
  LookAhead<W> look_ahead_;
  OccurrenceBranching<W> occurrences_;
  Activity activity_;
  Aim<W> aim_;
  Pacing pacing_;
  Dive dive_;
  Model phases_;
  W lower_ = 0, top_ = kHard<W>;
  W most_cost_;  // of falsifying every soft literal
  const Ticks look_budget_;
  std::optional<Certifier<W>> certifier_;
  std::vector<Lit> explanation_, hardened_;
  bool is_finished_ = false, has_just_hardened_ = false;
  std::uint64_t nodes_ = 0, conflicts_ = 0, soft_conflicts_ = 0, learned_ = 0, restarts_ = 0,
                reductions_ = 0, hardenings_ = 0;
};

}  // namespace

template <class W>
std::unique_ptr<Subsolver<W>> make_maxcdcl(Context<W>& context) {
  return std::make_unique<MaxCdcl<W>>(context);
}

template std::unique_ptr<Subsolver<Narrow>> make_maxcdcl(Context<Narrow>&);
template std::unique_ptr<Subsolver<Wide>> make_maxcdcl(Context<Wide>&);

}  // namespace maxdpll::maxcdcl
