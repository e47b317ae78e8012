#include "solvers/bucket_elimination/elimination.hpp"

#include "params/bucket_elimination.hpp"
#include "params/policy.hpp"
#include "solvers/bucket_elimination/bucket.hpp"
#include "solvers/bucket_elimination/planner.hpp"

namespace maxdpll::bucket_elimination {
namespace {

// Carries out a plan. A table is dropped once it is read: only its decision bits are kept.
template <class W>
class Eliminator {
 public:
  Eliminator(const Plan& plan, Context<W>& context)
      : plan_(plan),
        context_(context),
        position_(positions_in(plan.order)),
        clauses_(clauses_by_step(context.formula.clauses, position_, context.meter)),
        bit_of_(plan.order.size()),
        is_in_scope_(plan.order.size()),
        is_high_(plan.order.size()),
        // Left unset, so that pages are touched only as the work is counted.
        cells_(new W[static_cast<std::size_t>(plan.cells)]),
        decisions_(new std::uint64_t[static_cast<std::size_t>(plan.decision_words)]),
        low_end_(cells_.get()),
        high_end_(low_end_ + static_cast<std::size_t>(plan.cells)),
        next_decisions_(decisions_.get()),
        lower_(context.formula.constant) {
    for (int step = count_of(plan.order) - 1; step >= 0; --step)
      is_high_[step] = plan.parent[step] >= 0 && !is_high_[plan.parent[step]];
  }

  W lower() const { return lower_; }
  int eliminated() const { return step_; }

  // Fills one block of a table, or ends the search.
  void advance() {
    if (step_ == count_of(plan_.order)) {
      context_.offer(best_model());
      context_.shared.raise_lower(kHard<W>);
      return;
    }
    if (filled_ == 0) open_bucket();
    const W least = bucket_.fill_block(filled_, result_.cells, next_decisions_);
    result_.least = std::min(result_.least, least);
    filled_ += bucket_.block_size();
    context_.meter.spend(block_ticks_);
    if (filled_ == bucket_.size()) close_bucket();
  }

 private:
  struct Table {
    int step;
    W* cells;
    W least;
  };

  static std::size_t words_of(std::size_t width) { return ((std::size_t{1} << width) + 63) / 64; }

  // The steps of the variables that share a clause or a table with this step's, the latest first.
  void find_scope() {
    scope_.clear();
    const auto include = [&](int step) {
      if (step != step_ && !std::exchange(is_in_scope_[step], 1)) scope_.push_back(step);
      context_.meter.spend(3);
    };
    clauses_.for_each(step_, [&](int clause) {
      for (Lit literal : context_.formula.clauses[clause]) include(position_[var_of(literal)]);
    });
    for (first_read_ = unread_.size();
         first_read_ > 0 && plan_.parent[unread_[first_read_ - 1].step] == step_; --first_read_)
      for (int step : scopes_[unread_[first_read_ - 1].step]) include(step);
    std::sort(scope_.begin(), scope_.end(), std::greater<>());
    for (int bit = 0; bit < count_of(scope_); ++bit) bit_of_[scope_[bit]] = bit;
    scopes_.add(scope_);
  }

  void open_bucket() {
    find_scope();
    const int width = count_of(scope_);
    MAXDPLL_INVARIANT(width <= plan_.width);
    bucket_.reset(width);
    double ticks = step_ticks(width, static_cast<int>(unread_.size() - first_read_), sizeof(W));
    clauses_.for_each(step_, [&](int clause) {
      add_clause(context_.formula.clauses[clause], context_.formula.weights[clause]);
      ticks += clause_ticks(width, count_of(context_.formula.clauses[clause]));
    });
    for (std::size_t index = first_read_; index < unread_.size(); ++index) {
      std::uint32_t scope = 0;
      for (int step : scopes_[unread_[index].step])
        if (step != step_) scope |= 1U << bit_of_[step];
      bucket_.add_table(scope, unread_[index].cells);
      context_.meter.spend(bucket_.block_size() / 4);
    }
    for (int step : scope_) is_in_scope_[step] = 0;
    block_ticks_ = static_cast<Ticks>(ticks * bucket_.block_size() / bucket_.size());
    result_ = {step_, is_high_[step_] ? high_end_ - bucket_.size() : low_end_, kHard<W>};
    MAXDPLL_INVARIANT(high_end_ - low_end_ >= bucket_.size());
  }

  void add_clause(Span<Lit> literals, W weight) {
    std::uint32_t scope = 0, values = 0;
    bool side = false;
    for (Lit literal : literals) {
      const int step = position_[var_of(literal)];
      if (step == step_) {
        side = !is_positive(literal);
        continue;
      }
      scope |= 1U << bit_of_[step];
      if (!is_positive(literal)) values |= 1U << bit_of_[step];
    }
    bucket_.add_clause(scope, values, side, weight);
  }

  void close_bucket() {
    for (; unread_.size() > first_read_; unread_.pop_back()) {
      lower_ -= unread_.back().least;
      claim(unread_.back().step, -(std::ptrdiff_t{1} << scopes_[unread_.back().step].size()));
    }
    if (plan_.parent[step_] >= 0) {
      unread_.push_back(result_);
      claim(step_, bucket_.size());
    }
    // Unread tables stand for disjoint sets of clauses, so their least costs add up.
    lower_ = capped_sum(lower_, result_.least);
    context_.shared.raise_lower(lower_);
    next_decisions_ += words_of(scope_.size());
    filled_ = 0;
    ++step_;
  }

  // A step and its parent use opposite ends of the cells, which makes each end a stack.
  void claim(int step, std::ptrdiff_t cells) {
    if (is_high_[step]) {
      high_end_ -= cells;
    } else {
      low_end_ += cells;
    }
  }

  Model best_model() const {
    Model model(plan_.order.size());
    const std::uint64_t* decisions = next_decisions_;
    for (int step = step_ - 1; step >= 0; --step) {
      const Span<int> scope = scopes_[step];
      std::size_t cell = 0;
      for (std::size_t bit = 0; bit < scope.size(); ++bit)
        cell |= std::size_t{model[plan_.order[scope[bit]]]} << bit;
      decisions -= words_of(scope.size());
      model[plan_.order[step]] = decisions[cell / 64] >> cell % 64 & 1;
      context_.meter.spend(20 + 2 * scope.size());
    }
    MAXDPLL_INVARIANT(context_.formula.cost(model) == lower_);
    return model;
  }

  const Plan& plan_;
  Context<W>& context_;
  std::vector<int> position_;
  Buckets clauses_;
  std::vector<int> bit_of_;  // of each step in the open bucket's scope
  std::vector<std::uint8_t> is_in_scope_;
  std::vector<bool> is_high_;  // whether a step's table is at the high end of the cells
  std::unique_ptr<W[]> cells_;
  std::unique_ptr<std::uint64_t[]> decisions_;
  W* low_end_;
  W* high_end_;
  std::uint64_t* next_decisions_;
  W lower_;
  ClauseList scopes_;
  std::vector<Table> unread_;

  // The open bucket, which reads the unread tables from `first_read_` on.
  int step_ = 0;
  std::vector<int> scope_;
  std::size_t first_read_ = 0;
  Bucket<W> bucket_;
  Table result_{};
  std::uint32_t filled_ = 0;
  Ticks block_ticks_ = 0;
};

template <class W>
class Elimination final : public Subsolver<W> {
 public:
  explicit Elimination(Context<W>& context)
      : context_(context),
        planner_(context.formula.clauses, context.formula.variables, sizeof(W), context.meter) {}

  Stats forecast(Ticks ticks) override {
    if (!eliminator_) planner_.improve(ticks);
    const std::optional<Plan>& plan = planner_.best();
    if (!plan) return {};
    const auto whole = [](double size) { return static_cast<std::uint64_t>(std::min(size, 9e18)); };
    return {{"width", plan->width},
            {"ticks", whole(plan->ticks)},
            {"bytes", whole(plan->bytes)},
            {"most_width", kWidest},
            {"most_bytes", whole(kMostBytes)}};
  }

  void run(Ticks ticks) override {
    if (!eliminator_ && !context_.is_alone && !is_cheap()) return;
    const Ticks deadline = context_.meter.spent() + ticks;
    if (!eliminator_) eliminator_.emplace(fitting_plan(), context_);
    do {
      eliminator_->advance();
    } while (context_.meter.spent() < deadline && !context_.shared.is_settled());
  }

  Progress progress() const override {
    if (!eliminator_) return {};
    return {eliminator_->lower(), 0, true, 0, /*takes_over=*/true};
  }

  void report(Stats& stats) const override {
    if (!eliminator_) return;
    stats["width"] += planner_.best()->width;
    stats["eliminated"] += eliminator_->eliminated();
  }

 private:
  bool is_cheap() {
    using namespace params::bucket_elimination;
    const Ticks affordable = kAffordableFactor * context_.work_so_far;
    if (kTicksPerLiteral * static_cast<Ticks>(context_.formula.size()) > affordable) return false;
    planner_.improve(affordable);
    const std::optional<Plan>& plan = planner_.best();
    return plan && plan->fits() && plan->ticks <= affordable && plan->bytes <= kModestBytes;
  }

  // The plan of the last forecast is kept if it fits: the caller has agreed to its cost.
  const Plan& fitting_plan() {
    const std::optional<Plan>& plan = planner_.best();
    if (!plan || !plan->fits()) planner_.improve(std::numeric_limits<Ticks>::max());
    if (!plan->fits()) throw std::invalid_argument("the formula is too wide for tables");
    return *plan;
  }

  Context<W>& context_;
  Planner planner_;
  std::optional<Eliminator<W>> eliminator_;
};

}  // namespace

template <class W>
std::unique_ptr<Subsolver<W>> make_elimination(Context<W>& context) {
  return std::make_unique<Elimination<W>>(context);
}

template std::unique_ptr<Subsolver<Narrow>> make_elimination(Context<Narrow>&);
template std::unique_ptr<Subsolver<Wide>> make_elimination(Context<Wide>&);

}  // namespace maxdpll::bucket_elimination
