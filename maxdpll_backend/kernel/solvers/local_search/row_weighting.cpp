// Keeps the cost below the best model's, and walks towards meeting the hard constraints, whose
// penalties rise while they are broken. After Gao, Yao, Weise and Li's RWLS, and Cai, Su, Luo and
// Sattar's NuMVC.
#include "encodings/relaxed.hpp"
#include "params/local_search.hpp"
#include "solvers/local_search/descent.hpp"
#include "solvers/local_search/local_search.hpp"
#include "solvers/local_search/payers.hpp"

namespace maxdpll::local_search {
namespace {

template <class W>
class RowWeighting final : public Subsolver<W> {
 public:
  explicit RowWeighting(Context<W>& context)
      : context_(context),
        meter_(context.meter),
        formula_(context.formula),
        walk_(formula_, meter_),
        random_(context.seed),
        prices_(formula_.variables),
        flipped_at_(formula_.variables, -kPayerRest - kRemedyRest),
        payers_(formula_.variables),
        free_moves_(formula_.variables) {
    const SteeringWeights steering(formula_.weights);
    double total = 0, count = 0;
    for (int index = 0; index < formula_.clauses.size(); ++index) {
      if (formula_.is_hard(index)) continue;
      const Lit wish = formula_.clauses[index][0];
      const double price = steering(formula_.weights[index]);
      prices_[var_of(wish)] += is_positive(wish) ? -price : price;
      total += price;
      ++count;
    }
    rate_ = count > 0 ? kMeanPenalty * count / total : 0;
    walk_.promising_above = kBelowAnyGain;
  }

  void run(Ticks ticks) override {
    const Ticks deadline = meter_.spent() + ticks;
    if (!has_started_ || context_.top() < budget()) take_up_best();
    const W lower = context_.shared.lower();
    while (meter_.spent() < deadline && budget() > lower) {
      step();
      if (context_.is_offer_due()) offer();
    }
    offer();
  }

  void report(Stats& stats) const override { stats["row_weighting_steps"] += flips_; }

 private:
  void offer() { context_.offer_if_better(walk_.best(), walk_.best_cost()); }

  W budget() const { return std::min(walk_.best_cost(), top_); }
  // By how much a flip would raise the cost.
  double price(Var variable) const {
    return walk_.values()[variable] ? -prices_[variable] : prices_[variable];
  }
  Payers::Entry entry_of(Var payer) const {
    return {static_cast<double>(walk_.gain(payer)) / -price(payer), flipped_at_[payer], payer};
  }

  void take_up_best() {
    top_ = context_.top();
    Model model(formula_.variables);
    if (std::optional<Model> best = context_.shared.best()) {
      model = with_relaxers(std::move(*best), formula_, meter_);
    } else if (has_started_) {
      return;
    } else {
      for (Var variable = 0; variable < formula_.variables; ++variable)
        model[variable] = prices_[variable] < 0;
    }
    restart(model, [&](int clause) { return has_started_ ? walk_.penalty(clause) : kMeanPenalty; });
    has_started_ = true;
  }

  template <class PenaltyOf>
  void restart(const Model& model, PenaltyOf penalty_of) {
    walk_.reset(model, [&](int clause) { return walk_.is_hard(clause) ? penalty_of(clause) : 0; });
    payers_.clear();
    note_rises();
  }

  void step() {
    meter_.spend(30);
    Var added = sample_free_move();
    const bool is_stuck = added == kNoVariable;
    if (is_stuck && !walk_.broken_hard.empty()) added = best_remedy();
    if (added != kNoVariable) flip(added);
    while (walk_.cost() >= budget()) {
      const Var payer = cheapest_payer();
      if (payer == kNoVariable) break;
      rate_ += kRateAdaptation * (std::max(-entry_of(payer).merit, 0.0) - rate_);
      flip(payer);
    }
    if (is_stuck) raise_broken();
  }

  void flip(Var variable) {
    flipped_at_[variable] = ++flips_;
    walk_.template flip<true>(variable);
    note_rises();
  }

  void note_rises() {
    for (Var variable : walk_.promising.items()) {
      const double own = price(variable);
      if (own < 0) payers_.raise(entry_of(variable));
      if (own <= 0 && is_free_move(variable)) free_moves_.insert(variable);
    }
    meter_.spend(50 + 15 * walk_.promising.items().size());
    walk_.promising.clear();
  }

  bool is_free_move(Var variable) const {
    const double own = price(variable);
    return own == 0 ? walk_.gain(variable) > 0 : own < 0 && walk_.gain(variable) >= 0;
  }

  // One that mends more than it breaks and costs nothing, or saves and breaks no more.
  Var sample_free_move() {
    Var best = kNoVariable;
    for (int tries = 0; tries < kSampledFlips && tries < count_of(free_moves_.items());) {
      meter_.spend(8);
      const Var variable = free_moves_.sample(random_);
      if (!is_free_move(variable) || flipped_at_[variable] == flips_) {
        free_moves_.erase(variable);
        continue;
      }
      ++tries;
      if (best == kNoVariable || walk_.gain(variable) > walk_.gain(best)) best = variable;
    }
    return best;
  }

  Var best_remedy() {
    const std::int64_t tabu_from = flips_ - 1 - random_.below(kRemedyRest);
    Payers::Entry best{0, 0, kNoVariable};
    walk_.for_each_remedy(walk_.broken_hard.sample(random_), [&](Var variable) {
      const double gain = static_cast<double>(walk_.gain(variable)), own = price(variable);
      double merit = gain - rate_ * own;
      if (flipped_at_[variable] > tabu_from) merit = -INFINITY;
      const Payers::Entry entry{merit, flipped_at_[variable], variable};
      if (best.variable == kNoVariable || entry.goes_before(best)) best = entry;
    });
    return best.variable;
  }

  Var cheapest_payer() {
    const std::int64_t tabu_from = flips_ - kPayerRest;
    Var found = kNoVariable;
    spared_.clear();
    while (found == kNoVariable && !payers_.empty()) {
      meter_.spend(80);
      const Var variable = payers_.first().variable;
      if (price(variable) >= 0) {
        payers_.drop_first();
      } else if (const Payers::Entry now = entry_of(variable); payers_.first().goes_before(now)) {
        payers_.lower_first(now);
      } else {
        payers_.drop_first();
        flipped_at_[variable] > tabu_from ? spared_.push_back(variable) : void(found = variable);
      }
    }
    for (Var variable : spared_) payers_.raise(entry_of(variable));
    return found == kNoVariable && !spared_.empty() ? spared_.front() : found;
  }

  void raise_broken() {
    const int count = count_of(walk_.broken_hard.items());
    const bool is_far = count > kMostRaisedAtOnce && walk_.best_cost() == kHard<W>;
    if (is_far && random_.below(count) >= kMostRaisedAtOnce) return;
    bool is_too_heavy = false;
    for_each_sampled(walk_.broken_hard, kMostRaisedAtOnce, random_, [&](int clause) {
      walk_.raise_penalty(clause, kMeanPenalty);
      is_too_heavy |= walk_.penalty(clause) > kLargestPenalty;
    });
    note_rises();
    if (is_too_heavy)
      restart(walk_.values(), [&](int clause) { return 1 + walk_.penalty(clause) / kShrinking; });
  }

  Context<W>& context_;
  Meter& meter_;
  const Formula<W>& formula_;
  Walk<W> walk_;
  Random random_;
  std::vector<double> prices_;  // of each variable's being true
  std::vector<std::int64_t> flipped_at_;
  Payers payers_;
  SparseSet free_moves_;
  std::vector<Var> spared_;
  double rate_;  // the penalty that a unit of cost has lately been worth
  W top_ = kHard<W>;
  std::int64_t flips_ = 0;
  bool has_started_ = false;
};

}  // namespace

template <class W>
std::unique_ptr<Subsolver<W>> make_row_weighting(Context<W>& context) {
  return std::make_unique<RowWeighting<W>>(context);
}

template std::unique_ptr<Subsolver<Narrow>> make_row_weighting(Context<Narrow>&);
template std::unique_ptr<Subsolver<Wide>> make_row_weighting(Context<Wide>&);

}  // namespace maxdpll::local_search
