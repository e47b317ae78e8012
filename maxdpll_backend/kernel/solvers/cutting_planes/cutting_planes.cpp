#include "solvers/cutting_planes/cutting_planes.hpp"

#include "params/cutting_planes.hpp"
#include "portfolio/fact_exchange.hpp"
#include "sat/reduction.hpp"
#include "solvers/cutting_planes/analysis.hpp"
#include "solvers/cutting_planes/probing.hpp"
#include "util/activity.hpp"
#include "util/luby.hpp"

namespace maxdpll::cutting_planes {
namespace {

// The false literals of a row must weigh at least its excess.
Inequality turned_round(const Row& row) {
  const Wide total = row.total();
  Inequality turned{{}, static_cast<std::int64_t>(total - std::clamp<Wide>(row.bound, -1, total))};
  for (const auto& [literal, coefficient] : row.terms)
    turned.terms.push_back({negated(literal), static_cast<std::int32_t>(coefficient)});
  return turned;
}

// It asks for a model below the top, until there is none.
template <class W>
class CuttingPlanes final : public Subsolver<W> {
 public:
  explicit CuttingPlanes(Context<W>& context)
      : context_(context),
        formula_(context.formula),
        meter_(context.meter),
        log_(context.shared.proof
                 ? std::make_unique<Derivation>(*context.shared.proof, formula_.variables)
                 : nullptr),
        store_(formula_.variables, log_.get()),
        analysis_(
            store_, [this](Lit literal) { note_freed(literal); }, meter_),
        activity_(formula_.variables),
        phases_(formula_.variables) {
    load_objective();
    load_constraints();
    engine_.on_learned = [this](Span<Lit> clause) {
      if (log_) log_->clauses.learn(clause);
      facts_.share(clause);
    };
    if (log_)
      engine_.on_forgotten = [this](Span<Lit> clause, Span<Lit> fixed) {
        log_->clauses.forget(clause, fixed);
      };
    for (Var variable = 0; variable < formula_.variables; ++variable) activity_.insert(variable);
    meter_.spend(30 * formula_.variables);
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

  void report(Stats& stats) const override {
    facts_.report(stats);
    stats["learned_inequalities"] += conflicts_;
    stats["probed_groups"] += groups_found_;
  }

 private:
  // It is the first row. What a model saves must make up for the top.
  void load_objective() {
    Sum saved(formula_.variables);
    for (int index = 0; index < formula_.clauses.size(); ++index) {
      meter_.spend(5);
      if (formula_.is_hard(index)) continue;
      const auto weight = static_cast<std::int32_t>(formula_.weights[index]);
      saved.add({{{formula_.clauses[index][0], weight}}, weight}, 1);
    }
    most_cost_ = formula_.constant + saved.degree();
    Inequality objective;
    saved.for_each([&](Lit literal, std::int64_t weight) {
      objective.terms.push_back({literal, static_cast<std::int32_t>(weight)});
      make_true(phases_, literal);
      savings_ += weight;
    });
    if (savings_ > 0) store_.add_row(std::move(objective), Store::kGiven);
  }

  void load_constraints() {
    for (int index = 0; index < formula_.clauses.size(); ++index) {
      if (formula_.is_hard(index)) engine_.add_clause(formula_.clauses[index]);
      meter_.spend(engine_.take_ticks());
    }
    const auto add = [&](const Row& row) {
      store_.add(turned_round(row), Store::kGiven);
      meter_.spend(engine_.take_ticks());
    };
    for (int index = 0; index < formula_.groups.size(); ++index) {
      add(Row::counting(formula_.groups[index], 1));
      probing_.remember(formula_.groups[index]);
    }
    for (const Row& row : formula_.rows) add(row);
  }

  void step() {
    if (engine_.is_refuted()) return finish();
    if (!store_.propagate()) return learn();
    if (trail_.level() == 0 && facts_.has_news())
      return facts_.receive([&](const Fact& fact) { engine_.add_clause(fact.clause); });
    if (conflicts_ >= next_restart_) return restart();
    if (trail_.size() == formula_.variables) return context_.offer(model());
    if (trail_.level() == 0 && spent_on_probing_ < kProbingShare * meter_.spent()) return probe();
    decide();
  }

  void finish() {
    if (log_) log_->proof.refute();
    context_.shared.raise_lower(kHard<W>);
    is_finished_ = true;
  }

  void adopt_top() {
    top_ = context_.top();
    is_finished_ |= context_.shared.is_settled();
    if (top_ > most_cost_) return;
    facts_.rely_on_top();
    const Wide needed = most_cost_ - top_ + 1;
    const proof::Id below = log_ ? log_->proof.below(top_) : 0;
    if (needed > savings_) return finish();
    // A conflict at level 0 is left for the next step to find.
    if (trail_.level() > 0) return_to_root();
    store_.strengthen(0, static_cast<std::int64_t>(needed), below);
  }

  void learn() {
    ++conflicts_;
    const bool has_lesson = trail_.level() > 0 && analysis_.analyse();
    const proof::Id derived = log_ ? log_->finish() : 0;
    if (!has_lesson) return finish();
    if (context_.known.is_below(top_)) check(analysis_.lesson());
    store_.add(analysis_.lesson(), analysis_.glue(), derived);
    for (Var variable : analysis_.involved()) activity_.bump(variable);
    activity_.decay(kDecay);
    meter_.spend(30 * analysis_.involved().size());
  }

  void probe() {
    const Ticks began = meter_.spent();
    const Inequality found = probing_.next();
    if (context_.known.is_below(top_)) check(found);
    store_.add(found, kGlueOfGroups, log_ ? log_->derive_probed(found) : 0);
    groups_found_ += found.terms.size() > 1;
    meter_.spend(engine_.take_ticks() + 100);
    spent_on_probing_ += meter_.spent() - began;
  }

  void check(const Inequality& lesson) const {
    std::int64_t total = 0;
    for (const auto& [literal, coefficient] : lesson.terms)
      total += holds(context_.known.model, literal) ? coefficient : 0;
    context_.known.require(total >= lesson.degree, "a learned inequality");
  }

  void restart() {
    luby_.advance();
    next_restart_ = conflicts_ + kRestartUnit * luby_.value();
    return_to_root();
    if (conflicts_ < next_reduction_ && store_.learned_terms() < kMostLearnedTerms) return;
    next_reduction_ = conflicts_ + kFirstReduction + kReductionGrowth * reductions_++;
    store_.reduce();
    sat::reduce_learned(engine_);
  }

  void return_to_root() {
    store_.backtrack(0, [&](Lit literal) { note_freed(literal); });
  }

  void note_freed(Lit literal) {
    make_true(phases_, literal);
    activity_.insert(var_of(literal));
    engine_.spend(25);
  }

  void decide() {
    for (;; engine_.spend(60)) {
      const Var variable = activity_.pop();
      const Lit literal = literal_of(variable, phases_[variable]);
      if (!trail_.is_free(literal)) continue;
      engine_.open_level();
      return engine_.assign(literal, sat::Reason::chosen());
    }
  }

  Model model() const {
    Model found(formula_.variables);
    for (int position = 0; position < trail_.size(); ++position) make_true(found, trail_[position]);
    return found;
  }

  Context<W>& context_;
  const Formula<W>& formula_;
  Meter& meter_;
  const std::unique_ptr<Derivation> log_;
  Store store_;
  sat::Engine& engine_ = store_.engine();
  const sat::Trail& trail_ = store_.trail();
  Analysis analysis_;
  FactExchange<W> facts_{context_};
  Activity activity_;
  Probing probing_{store_, activity_, context_.seed};
  Ticks spent_on_probing_ = 0;
  std::int64_t groups_found_ = 0;
  Model phases_;
  Luby luby_;
  // A model costs the first, less what it saves of the second.
  Wide most_cost_ = 0, savings_ = 0;
  W top_ = -1;
  bool is_finished_ = false;
  std::int64_t conflicts_ = 0, next_restart_ = 0, next_reduction_ = kFirstReduction,
               reductions_ = 0;
};

}  // namespace

template <class W>
bool fits(const Formula<W>& formula, Meter& meter) {
  meter.spend(formula.clauses.size() + formula.rows.size());
  for (int index = 0; index < formula.clauses.size(); ++index)
    if (!formula.is_hard(index) && formula.weights[index] > kLargestCoefficient) return false;
  return std::all_of(formula.rows.begin(), formula.rows.end(), [](const Row& row) {
    return row.terms[0].coefficient <= kLargestCoefficient;
  });
}

template <class W>
std::unique_ptr<Subsolver<W>> make(Context<W>& context) {
  return std::make_unique<CuttingPlanes<W>>(context);
}

template bool fits(const Formula<Narrow>&, Meter&);
template bool fits(const Formula<Wide>&, Meter&);
template std::unique_ptr<Subsolver<Narrow>> make(Context<Narrow>&);
template std::unique_ptr<Subsolver<Wide>> make(Context<Wide>&);

}  // namespace maxdpll::cutting_planes
