#include "solvers/sat_walk/sat_walk.hpp"

#include "encodings/relaxed.hpp"
#include "params/sat_walk.hpp"
#include "solvers/sat_walk/oracle.hpp"
#include "util/bandit.hpp"
#include "util/random.hpp"

namespace maxdpll::sat_walk {
namespace {

// Each move asks for one wish that the model misses, and keeps the answer unless it is dearer.
template <class W>
class SatWalk final : public Subsolver<W> {
 public:
  explicit SatWalk(Context<W>& context)
      : context_(context),
        meter_(context.meter),
        random_(context.seed),
        bandit_(std::size(kStyles), kMemory, kLeastWeight),
        oracle_(context.formula, meter_),
        failures_(oracle_.wishes().size()) {
    if (!context.known) return;
    oracle_.listen([&known = context.known](Span<Lit> clause) {
      known.require(known.satisfies(clause), "a clause of the walk");
    });
  }

  void run(Ticks ticks) override {
    const Ticks deadline = meter_.spent() + ticks;
    if (context_.top() < std::min(cost_, seen_top_)) take_up_best();
    if (cost_ == kHard<W>) {
      const std::optional<bool> has_model = oracle_.has_any_model(deadline);
      if (!has_model) return;
      if (!*has_model) return give_up(ticks);
      accept(oracle_.cost());
    }
    while (meter_.spent() < deadline && cost_ > context_.shared.lower()) {
      const int style = bandit_.choose(
          [&](int each) { return !kStyles[each].is_bounded || oracle_.can_bound_cost(); });
      const Ticks began = meter_.spent();
      const W before = cost_;
      move(kStyles[style]);
      bandit_.note(style, static_cast<double>(before - cost_), meter_.spent() - began);
      if (context_.is_offer_due()) offer();
    }
    offer();
  }

  void report(Stats& stats) const override { stats["sat_walk_moves"] += moves_; }

 private:
  const Wish<W>& wish(int index) const { return oracle_.wishes()[index]; }
  double weight(int index) const { return static_cast<double>(wish(index).weight); }

  // Under a proof that does not end the solve, and the turn must still count.
  void give_up(Ticks ticks) {
    context_.shared.raise_lower(kHard<W>);
    if (!context_.shared.is_settled()) meter_.spend(ticks);
  }

  void offer() { context_.offer_if_better(oracle_.centre(), cost_); }

  void take_up_best() {
    const Snapshot now = context_.shared.snapshot(cost_);
    seen_top_ = static_cast<W>(now.top);
    if (!now.best) return;
    const Model model = with_relaxers(now.best->model, context_.formula, meter_);
    std::vector<Lit> literals;
    for (Var variable = 0; variable < count_of(model); ++variable)
      literals.push_back(literal_of(variable, model[variable]));
    if (oracle_.has_model(std::move(literals), kConflictsToAdopt)) accept(oracle_.cost());
  }

  void accept(W cost) {
    cost_ = cost;
    oracle_.centre_on_model();
    met_.clear();
    missed_.clear();
    for (int index = 0; index < count_of(oracle_.wishes()); ++index)
      (holds(oracle_.centre(), wish(index).literal) ? met_ : missed_).push_back(index);
  }

  // Each gets tries in proportion to its weight.
  int next_wish() {
    int chosen = missed_[0];
    double largest = 0;
    for (int index : missed_) {
      const double claim = weight(index) * (0.5 + random_.fraction()) / (1 + failures_[index]);
      if (claim > largest) largest = claim, chosen = index;
    }
    meter_.spend(10 * missed_.size());
    return chosen;
  }

  // The heavier come first, on the whole.
  std::vector<Lit> shuffled(Span<int> wishes) {
    std::vector<std::pair<double, Lit>> ranked;
    for (int index : wishes)
      ranked.emplace_back(-weight(index) * (1 + random_.fraction()), wish(index).literal);
    std::sort(ranked.begin(), ranked.end());
    meter_.spend(60 * ranked.size());
    std::vector<Lit> literals;
    for (const auto& [rank, literal] : ranked) literals.push_back(literal);
    return literals;
  }

  void move(const Style& style) {
    ++moves_;
    meter_.spend(200);
    if (missed_.empty()) return;
    const int wanted = next_wish();
    ++failures_[wanted];
    // The assumptions that moves have in common come first, and stay propagated.
    std::vector<Lit> assumptions;
    if (style.is_bounded) assumptions = oracle_.cost_at_most(cost_);
    const int *lighter = met_.data(), *const end = lighter + met_.size();
    for (; lighter != end && weight(*lighter) >= style.assumed_from * weight(wanted); ++lighter)
      assumptions.push_back(wish(*lighter).literal);
    assumptions.push_back(wish(wanted).literal);
    oracle_.decide_first(shuffled({lighter, style.clinging > 0 ? end : lighter}), style.clinging);
    if (!oracle_.has_model(std::move(assumptions), style.conflicts)) return;
    const W cost = oracle_.cost();
    if (cost > cost_) return;
    failures_[wanted] = 0;
    accept(cost);
  }

  Context<W>& context_;
  Meter& meter_;
  Random random_;
  Bandit bandit_;
  Oracle<W> oracle_;
  std::vector<int> met_, missed_;  // by the centre, the heaviest first
  std::vector<int> failures_;      // of each wish, since it was last granted
  W cost_ = kHard<W>;              // of the centre
  W seen_top_ = kHard<W>;          // when it last looked at the pool
  std::uint64_t moves_ = 0;
};

}  // namespace

template <class W>
std::unique_ptr<Subsolver<W>> make(Context<W>& context) {
  return std::make_unique<SatWalk<W>>(context);
}

template std::unique_ptr<Subsolver<Narrow>> make(Context<Narrow>&);
template std::unique_ptr<Subsolver<Wide>> make(Context<Wide>&);

}  // namespace maxdpll::sat_walk
