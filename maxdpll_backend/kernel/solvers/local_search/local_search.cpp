#include "solvers/local_search/local_search.hpp"

#include "params/local_search.hpp"
#include "solvers/local_search/annealing.hpp"
#include "solvers/local_search/clause_weighting.hpp"

namespace maxdpll::local_search {
namespace {

// Works in rounds of growing length. With few hard clauses they alternate between annealing, which
// wins when many clauses must break, and clause weighting, which wins when few must.
template <class W>
class LocalSearch final : public Subsolver<W> {
 public:
  explicit LocalSearch(Context<W>& context)
      : context_(context),
        meter_(context.meter),
        walk_(context),
        annealing_(walk_, context.seed + 1),
        weighting_(walk_, context.seed + 2),
        pass_ticks_(100 + 4 * context.formula.size() + context.formula.variables) {}

  void run(Ticks ticks) override {
    const Ticks deadline = meter_.spent() + ticks;
    do {
      const Ticks began = meter_.spent();
      if (is_annealing_ ? annealing_.is_done() : weighting_left_ <= 0) start_round();
      work(std::min(deadline, meter_.spent() + kSliceTicks));
      // An offer reads the whole formula, so it waits until it is a small share of the work.
      since_offer_ += meter_.spent() - began;
      if (since_offer_ > kPassesBetweenOffers * pass_ticks_ ||
          walk_.best_cost() <= context_.shared.lower())
        offer_best();
    } while (meter_.spent() < deadline && !context_.shared.is_settled());
    offer_best();
  }

  void report(Stats& stats) const override { stats["local_search_steps"] += steps_; }

 private:
  void work(Ticks until) {
    const W lower = context_.shared.lower();
    const Ticks began = meter_.spent();
    if (!is_annealing_) until = std::min(until, began + weighting_left_);
    while (walk_.best_cost() > lower && !(is_annealing_ && annealing_.is_done())) {
      is_annealing_ ? annealing_.step() : weighting_.step();
      ++steps_;
      if (meter_.spent() >= until) break;
    }
    const Ticks spent = meter_.spent() - began;
    weighting_left_ += is_annealing_ ? spent : -spent;
  }

  void start_round() {
    const Model model = starting_model();
    if (is_annealing_)
      row_boost_ = walk_.broken_hard.empty()
                       ? std::max(kRowBoostFall * row_boost_, kLeastRowBoost)
                       : std::min(kRowBoostRise * row_boost_, kLargestRowBoost);
    is_annealing_ = walk_.is_mostly_soft() && weighting_left_ < kLeastWeightingPasses * pass_ticks_;
    if (is_annealing_) {
      walk_.reset(model, [&](int clause) {
        if (walk_.is_row(clause)) return static_cast<Penalty>(row_boost_ * kMeanPenalty);
        return walk_.base_penalty(clause) * (walk_.is_hard(clause) ? kHardBoost : 1);
      });
      annealing_.start(sweeps_);
      sweeps_ += kSweepsAdded + sweeps_ / kInverseSweepGrowth;
    } else {
      weighting_.start(model);
      if (!walk_.is_mostly_soft())
        weighting_left_ = (rounds_ + 1) * kWeightingPassesPerRound * pass_ticks_;
    }
    ++rounds_;
  }

  // Hard clauses can make any model hard to find, so the other methods' are worth taking up: the
  // best every other time.
  Model starting_model() {
    if (!walk_.is_mostly_soft()) {
      const std::size_t rank =
          rounds_ % kRoundsPerBestStart == 0 ? 0 : rounds_ / kRoundsPerBestStart;
      if (std::optional<Model> best = context_.shared.best(rank); best && rounds_ % 2 == 0) {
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

  void offer_best() {
    if (walk_.best_cost() >= context_.top()) return;
    since_offer_ = 0;
    context_.offer(walk_.best());
  }

  Context<W>& context_;
  Meter& meter_;
  Walk<W> walk_;
  Annealing<W> annealing_;
  ClauseWeighting<W> weighting_;
  const Ticks pass_ticks_;  // for reading the formula once
  bool is_annealing_ = false;
  double row_boost_ = kFirstRowBoost;
  Ticks weighting_left_ = 0;  // annealing earns these, and clause weighting spends them
  Ticks since_offer_ = 0;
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
