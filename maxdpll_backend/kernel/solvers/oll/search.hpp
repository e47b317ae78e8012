// One run of the OLL algorithm (Andres and others, 2012; Morgado, Dodaro and Marques-Silva, 2014).
// The SAT solver is asked to satisfy every literal of the objective. A core, which is a set of them
// that cannot all hold, raises the lower bound and gives way to a count of its false literals.
// Stratification and hardening are from Ansótegui, Bonet, Gabàs and Levy (2012).
#pragma once

#include "params/oll.hpp"
#include "solvers/oll/encoding.hpp"
#include "solvers/oll/minimiser.hpp"

namespace maxdpll::oll {

// Whom a search works for.
template <class Weight>
class Goal {
 public:
  virtual ~Goal() = default;
  // Only models that cost less are of interest.
  virtual Weight top() = 0;
  virtual bool has_model() = 0;
  // Takes the model that the SAT solver has just found.
  virtual void take_model() = 0;
  // True if that settles the formula.
  virtual bool raise_lower(const Weight& bound) = 0;
  // From now on the SAT solver's clauses hold only below the top.
  virtual void note_hardening() {}
  virtual void note_core(Span<Lit> /*literals*/) {}
};

// It rewrites the encoding's own objective until a step holds only in this run, and then a copy.
// Such steps rest on conditions: the run's assumptions, and the guard of what was hardened.
template <class Weight>
class Search {
 public:
  // Unless the encoding `is_kept` for later runs, hardening needs no guard.
  Search(Encoding<Weight>& encoding, Goal<Weight>& goal, std::vector<Lit> assumptions, bool is_kept,
         Ticks earlier_ticks = 0)
      : encoding_(encoding),
        oracle_(encoding.oracle),
        certifier_(encoding.certifier),
        goal_(goal),
        objective_(&encoding.objective),
        is_kept_(is_kept),
        hardens_from_(params::oll::kWorkBeforeHardening * earlier_ticks),
        wants_model_from_(oracle_.ticks() + params::oll::kHopefulTicks),
        conditions_(std::move(assumptions)),
        sorted_conditions_(conditions_) {
    std::sort(sorted_conditions_.begin(), sorted_conditions_.end());
    lower_threshold();
  }

  // Works for about `ticks`, or until the formula is settled.
  void run(Ticks ticks) {
    const Ticks deadline = oracle_.ticks() + ticks;
    while (!goal_.raise_lower(objective_->lower) && oracle_.ticks() < deadline) {
      step(deadline);
      oracle_.charge(50);
      oracle_.pause();
    }
  }

  const Weight& lower() const { return objective_->lower; }

  // Withdraws the hardening. Returns how many variables served only this run.
  int retire() {
    if (guard_ != kNoLit) oracle_.add({negated(guard_)});
    return copy_ ? oracle_.solver.variables() - variables_before_copy_ : 0;
  }

  Stats counters;

 private:
  enum class Phase { kStratum, kAsk, kSolve, kMinimise, kAnyModel, kPay, kExhaust };

  void step(Ticks deadline) {
    switch (phase_) {
      case Phase::kStratum:
        return open_stratum();
      case Phase::kAsk:
        return ask();
      case Phase::kSolve:
        return solve(deadline);
      case Phase::kMinimise:
        return minimise();
      case Phase::kAnyModel:
        return find_any_model(deadline);
      case Phase::kPay:
        return pay_debt(deadline);
      case Phase::kExhaust:
        return exhaust(oracle_.search(first_conflict_ + params::oll::kExhaustConflicts, deadline));
    }
  }

  // Lets the next stratum of weights in. False if there is none.
  bool lower_threshold() {
    Weight heaviest = 0;
    for (const auto& [literal, weight] : objective_->entries())
      if (heaviest < weight && (!threshold_ || weight < *threshold_)) heaviest = weight;
    threshold_ = std::max(Weight(1), heaviest / params::oll::kStratumRatio);
    return Weight(0) < heaviest;
  }

  bool is_in_stratum(Lit literal) const {
    return objective_->has(literal) && !(objective_->weight(literal) < *threshold_);
  }

  void sort_heaviest_first(std::vector<Lit>& literals) {
    const auto is_heavier = [&](Lit a, Lit b) {
      return objective_->weight(b) < objective_->weight(a);
    };
    if (std::is_sorted(literals.begin(), literals.end(), is_heavier)) return;
    std::stable_sort(literals.begin(), literals.end(), is_heavier);
    oracle_.charge(60 * literals.size());
  }

  void open_stratum() {
    harden();
    stratum_.clear();
    for (const auto& entry : objective_->entries())
      if (is_in_stratum(entry.literal)) stratum_.push_back(entry.literal);
    sort_heaviest_first(stratum_);
    oracle_.charge(15 * objective_->entries().size());
    phase_ = Phase::kAsk;
  }

  // Requires each literal whose weight alone would make a model no better than the best.
  void harden() {
    if (!goal_.has_model() || !(copy_ || oracle_.ticks() >= hardens_from_)) return;
    const Weight gap = goal_.top() - objective_->lower;
    std::vector<Lit> forced;
    for (const auto& [literal, weight] : objective_->entries())
      if (!(weight < gap)) forced.push_back(literal);
    if (forced.empty()) return;
    goal_.note_hardening();
    if (is_kept_ && guard_ == kNoLit) {
      switch_to_copy();
      conditions_.insert(conditions_.begin(), guard_ = oracle_.fresh());
      sorted_conditions_.push_back(guard_);
    }
    const proof::Id reason = certifier_ ? certifier_->gap_below(goal_.top()) : 0;
    for (Lit literal : forced) {
      const Lit clause[] = {literal, negated(guard_)};
      oracle_.derive({clause, clause + 1 + is_kept_});
      objective_->remove(literal);
    }
    if (certifier_) certifier_->proof.erase(reason);
    counters["hardened"] += forced.size();
  }

  bool is_condition(Lit literal) const {
    return std::binary_search(sorted_conditions_.begin(), sorted_conditions_.end(), literal);
  }

  void ask() {
    const auto is_out = [&](Lit literal) {
      return !is_in_stratum(literal) || is_condition(literal);
    };
    stratum_.erase(std::remove_if(stratum_.begin(), stratum_.end(), is_out), stratum_.end());
    std::vector<Lit> assumed = conditions_;
    assumed.insert(assumed.end(), stratum_.begin(), stratum_.end());
    oracle_.begin(std::move(assumed));
    first_conflict_ = oracle_.conflicts();
    phase_ = Phase::kSolve;
  }

  void solve(Ticks deadline) {
    const std::int64_t patience = goal_.has_model() ? kEndless : params::oll::kHopefulConflicts;
    const Answer answer = oracle_.search(first_conflict_ + patience, deadline);
    if (answer == Answer::kGaveUp) return begin_any_model();
    if (answer == Answer::kCore) {
      Core core = Core::last_of(oracle_, sorted_conditions_);
      std::reverse(core.literals.begin(), core.literals.end());
      sort_heaviest_first(core.literals);
      minimiser_.emplace(std::move(core), oracle_.conflicts() - first_conflict_, oracle_);
      phase_ = Phase::kMinimise;
    }
    if (answer != Answer::kModel) return;
    goal_.take_model();
    phase_ = Phase::kPay;
    if (objective_->owed.empty() && !goal_.raise_lower(objective_->lower) && !lower_threshold())
      throw std::logic_error("a model meets every assumption, yet costs more than the bound");
  }

  void minimise() {
    if (minimiser_->step(oracle_, conditions_, sorted_conditions_)) return;
    counters["minimised"] += minimiser_->dropped();
    relax(minimiser_->result());
    phase_ = Phase::kAsk;
    if (oracle_.ticks() >= wants_model_from_ && !goal_.has_model()) begin_any_model();
  }

  void begin_any_model() {
    oracle_.begin(conditions_);
    first_conflict_ = oracle_.conflicts();
    is_leaning_away_ = false;
    phase_ = Phase::kAnyModel;
  }

  void find_any_model(Ticks deadline) {
    const std::int64_t patience = is_leaning_away_ ? kEndless : params::oll::kHopefulConflicts;
    const Answer answer = oracle_.search(first_conflict_ + patience, deadline);
    if (answer == Answer::kPaused && !goal_.has_model()) return;
    if (answer == Answer::kGaveUp) {
      // The hard part may be hard only because the solver leans towards the soft one.
      for (const auto& entry : objective_->entries()) oracle_.solver.prefer(negated(entry.literal));
      oracle_.begin(conditions_);
      is_leaning_away_ = true;
      return;
    }
    if (answer == Answer::kModel) goal_.take_model();
    if (answer == Answer::kCore) goal_.raise_lower(goal_.top());
    if (is_leaning_away_)
      for (const auto& entry : objective_->entries()) oracle_.solver.prefer(entry.literal);
    phase_ = Phase::kAsk;
  }

  void owe(Count count, const Weight& weight) {
    if (count.bound < encoding_.totalizers[count.totalizer].size())
      objective_->owed.try_emplace(count, 0).first->second += weight;
  }

  // Pays for one false literal of the core, and owes a count of any more.
  void relax(Core core) {
    std::vector<Lit>& literals = core.literals;
    if (literals.empty()) {
      goal_.raise_lower(goal_.top());
      return;
    }
    if (!core.conditions.empty()) switch_to_copy();
    const Weight weight = objective_->pay_for_one_of(literals);
    std::optional<Count> last;
    for (Lit literal : literals)
      if (const auto found = encoding_.counts.find(literal); found != encoding_.counts.end())
        owe(*(last = Count{found->second.totalizer, found->second.bound + 1}), weight);
    if (literals.size() > 1) owe(*(last = Count{encoding_.totalizer_of(literals), 1}), weight);
    if (last && !core.is_tight) exhaustible_.insert(*last);
    if (core.conditions.empty()) goal_.note_core(literals);
    oracle_.charge(1000 + 50 * literals.size());
    const bool is_unit = literals.size() == 1;
    literals.insert(literals.end(), core.conditions.begin(), core.conditions.end());
    encoding_.forbid(std::move(literals), copy_.has_value());
    if (certifier_ && is_unit) certifier_->pay(certifier_->last_derived(), weight);
    if (certifier_ && !is_unit) certifier_->pay_for_core(last->totalizer, weight);
    ++counters["cores"];
  }

  // Gives an owed count its literal, and exhausts it if that cannot hold even alone.
  void pay_debt(Ticks deadline) {
    if (objective_->owed.empty()) {
      phase_ = Phase::kStratum;
      return;
    }
    const auto [count, weight] = *objective_->owed.begin();
    encodings::Totalizer& totalizer = encoding_.totalizers[count.totalizer];
    const Var first_new = oracle_.solver.variables();
    encodings::Totalizer::OnOutput define;
    if (certifier_) define = [this](auto... parts) { certifier_->define_output(parts...); };
    totalizer.extend(count.bound + 1, oracle_, define);
    oracle_.solver.freeze_from(first_new);
    const Lit literal = negated(totalizer.output(count.bound));
    encoding_.counts[literal] = count;
    objective_->charge(literal, weight);
    if (certifier_) certifier_->pass_on(count, negated(literal), weight);
    objective_->owed.erase(count);
    if (exhaustible_.count(count) == 0) return;
    std::vector<Lit> alone = conditions_;
    alone.push_back(literal);
    first_conflict_ = oracle_.conflicts();
    exhaust(oracle_.guess(std::move(alone), params::oll::kExhaustConflicts, deadline));
  }

  void exhaust(Answer answer) {
    phase_ = answer == Answer::kPaused ? Phase::kExhaust : Phase::kPay;
    if (answer != Answer::kCore) return;
    relax(Core::last_of(oracle_, sorted_conditions_));
    ++counters["exhausted"];
  }

  void switch_to_copy() {
    if (copy_) return;
    variables_before_copy_ = oracle_.solver.variables();
    objective_ = &copy_.emplace(*objective_);
  }

  Encoding<Weight>& encoding_;
  Oracle& oracle_;
  std::optional<Certifier<Weight>>& certifier_;  // only in a run with no conditions
  Goal<Weight>& goal_;
  Objective<Weight>* objective_;
  std::optional<Objective<Weight>> copy_;
  int variables_before_copy_ = 0;
  const bool is_kept_;
  const Ticks hardens_from_, wants_model_from_;
  std::vector<Lit> conditions_, sorted_conditions_;
  Lit guard_ = kNoLit;

  Phase phase_ = Phase::kStratum;
  std::optional<Weight> threshold_;  // the stratum is the literals that weigh at least this
  std::vector<Lit> stratum_;
  std::int64_t first_conflict_ = 0;  // of the call that is under way
  std::optional<Minimiser> minimiser_;
  bool is_leaning_away_ = false;
  std::set<Count> exhaustible_;
};

}  // namespace maxdpll::oll
