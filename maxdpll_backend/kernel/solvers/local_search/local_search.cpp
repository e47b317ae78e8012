#include "solvers/local_search/local_search.hpp"

#include "params/local_search.hpp"
#include "solvers/local_search/annealing.hpp"
#include "solvers/local_search/clause_weighting.hpp"
#include "solvers/local_search/duel.hpp"
#include "solvers/local_search/objective_weighting.hpp"

namespace maxdpll::local_search {
namespace {

// Works in rounds of growing length. With few hard clauses they alternate between annealing, which
// wins when many clauses must break, and clause weighting, which wins when few must. Otherwise
// clause weighting makes a quick start, and objective weighting goes on.
template <class W>
class LocalSearch final : public Subsolver<W> {
 public:
  explicit LocalSearch(Context<W>& context)
      : context_(context),
        meter_(context.meter),
        walk_(context.formula, context.meter),
        annealing_(walk_, context.seed + 1),
        weighting_(walk_, context.seed + 2),
        pass_ticks_(100 + 4 * context.formula.size() + context.formula.variables) {}

  void run(Ticks ticks) override {
    const Ticks deadline = meter_.spent() + ticks;
    do {
      if (is_round_over()) start_round();
      work(std::min(deadline, meter_.spent() + kSliceTicks));
      if (context_.is_offer_due() || walk_.best_cost() <= context_.shared.lower()) offer_best();
    } while (meter_.spent() < deadline && !context_.shared.is_settled());
    offer_best();
  }

  void report(Stats& stats) const override { stats["local_search_steps"] += steps_; }

 private:
  enum Way { kAnnealing, kClauseWeighting, kObjectiveWeighting, kWays };

  bool is_round_over() const {
    return way_ == kAnnealing ? annealing_.is_done() : weighting_left_ <= 0;
  }

  void work(Ticks until) {
    const Ticks began = meter_.spent();
    if (way_ != kAnnealing) until = std::min(until, began + weighting_left_);
    if (way_ == kAnnealing) take_steps(annealing_, until);
    if (way_ == kClauseWeighting) take_steps(weighting_, until);
    if (way_ == kObjectiveWeighting) take_steps(*objective_, until);
    const Ticks spent = meter_.spent() - began;
    weighting_left_ += way_ == kAnnealing ? spent : -spent;
  }

  template <class Steering>
  void take_steps(Steering& steering, Ticks until) {
    const W lower = context_.shared.lower();
    W least = round_costs_[way_];
    while (walk_.best_cost() > lower && !is_round_over()) {
      steering.step();
      ++steps_;
      if (walk_.cost() < least && walk_.broken_hard.empty()) least = walk_.cost();
      if (meter_.spent() >= until) break;
    }
    round_costs_[way_] = least;
  }

  void start_round() {
    const Model model = starting_model();
    if (way_ == kAnnealing)
      row_boost_ = walk_.broken_hard.empty()
                       ? std::max(kRowBoostFall * row_boost_, kLeastRowBoost)
                       : std::min(kRowBoostRise * row_boost_, kLargestRowBoost);
    if (walk_.is_mostly_soft()) {
      way_ = weighting_left_ < kLeastWeightingPasses * pass_ticks_ ? kAnnealing : kClauseWeighting;
    } else {
      way_ = rounds_ == 0 ? kClauseWeighting : kObjectiveWeighting;
      weighting_left_ =
          (rounds_ == 0 ? kFirstRoundPasses : rounds_ * kPassesPerRound) * pass_ticks_;
    }
    // The first rounds are too short to tell settings apart.
    const bool is_second = (way_ == kObjectiveWeighting || rounds_ >= kPlainRounds) &&
                           duels_[way_].next(round_costs_[way_]);
    round_costs_[way_] = kHard<W>;
    if (way_ == kAnnealing) start_annealing(model, is_second ? kMildAnnealing : 1);
    if (way_ == kClauseWeighting) weighting_.start(model, is_second ? kMildWeighting : 1);
    if (way_ == kObjectiveWeighting) {
      if (!objective_) objective_.emplace(walk_, context_.seed + 3);
      objective_->start(model, is_second ? kMildHardRise : kHardRise);
    }
    ++rounds_;
  }

  void start_annealing(const Model& model, double heat) {
    walk_.reset(model, [&](int clause) {
      if (walk_.is_row(clause)) return static_cast<Penalty>(row_boost_ * kMeanPenalty);
      return walk_.base_penalty(clause) * (walk_.is_hard(clause) ? kHardBoost : 1);
    });
    annealing_.start(sweeps_, heat);
    sweeps_ += kSweepsAdded + sweeps_ / kInverseSweepGrowth;
  }

  // Hard clauses can make any model hard to find, so the other methods' are worth taking up: the
  // best every other time.
  Model starting_model() {
    if (!walk_.is_mostly_soft()) {
      const std::size_t rank = rounds_ < 2 || rounds_ % 2 == 1 ? 0 : rounds_ / 2;
      if (std::optional<Model> best = context_.shared.best(rank)) {
        best->resize(context_.formula.variables);
        return *best;
      }
    }
    return rounds_ == 0 ? majority_model() : walk_.values();
  }

  // Each variable takes the side that its short and heavy clauses prefer.
  Model majority_model() {
    const Formula<W>& formula = context_.formula;
    std::vector<Penalty> votes(2 * static_cast<std::size_t>(formula.variables));
    for (int clause = 0; clause < formula.clauses.size(); ++clause) {
      const Span<Lit> literals = formula.clauses[clause];
      const Penalty vote =
          walk_.base_penalty(clause) >> std::min(count_of(literals), kLongestVoter);
      for (Lit literal : literals) votes[literal] += vote;
      meter_.spend(5 + 3 * literals.size());
    }
    Model model(formula.variables);
    for (Var variable = 0; variable < formula.variables; ++variable)
      model[variable] = votes[literal_of(variable, true)] > votes[literal_of(variable, false)];
    return model;
  }

  void offer_best() { context_.offer_if_better(walk_.best(), walk_.best_cost()); }

  Context<W>& context_;
  Meter& meter_;
  Walk<W> walk_;
  Annealing<W> annealing_;
  ClauseWeighting<W> weighting_;
  std::optional<ObjectiveWeighting<W>> objective_;
  const Ticks pass_ticks_;  // for reading the formula once
  Way way_ = kClauseWeighting;
  Duel<W> duels_[kWays];
  W round_costs_[kWays] = {};  // the least in each way's latest round
  double row_boost_ = kFirstRowBoost;
  Ticks weighting_left_ = 0;  // annealing earns these, and clause weighting spends them
  std::int64_t rounds_ = 0, sweeps_ = 0;
  std::uint64_t steps_ = 0;
};

}  // namespace

template <class W>
std::unique_ptr<Subsolver<W>> make_local_search(Context<W>& context) {
  return std::make_unique<LocalSearch<W>>(context);
}

template std::unique_ptr<Subsolver<Narrow>> make_local_search(Context<Narrow>&);
template std::unique_ptr<Subsolver<Wide>> make_local_search(Context<Wide>&);

}  // namespace maxdpll::local_search
