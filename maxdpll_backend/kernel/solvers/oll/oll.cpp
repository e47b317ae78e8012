#include "solvers/oll/oll.hpp"

#include "portfolio/fact_exchange.hpp"
#include "solvers/oll/search.hpp"

namespace maxdpll::oll {
namespace {

template <class W>
class Oll final : public Subsolver<W>, private Goal<Wide> {
 public:
  explicit Oll(Context<W>& context)
      : context_(context),
        formula_(context.formula),
        facts_(context),
        known_(context.known),
        encoding_(formula_.clauses.literals().size(), context.meter),
        oracle_(encoding_.oracle) {
    encoding_.objective.lower = formula_.constant;
    oracle_.solver.on_learned =
        oracle_.on_derived = [this](Span<Lit> clause) { note_derived(clause); };
    if (known_) {
      oracle_.on_added = [this](Span<Lit> clause) { extend_known(clause); };
      oracle_.solver.on_resolved = [this](Span<Lit> clause) { check_known(clause); };
    }
    if (proof::Proof* const proof = context.shared.proof)
      encoding_.certifier.emplace(*proof, oracle_, [proof](Wide top) { return proof->below(top); });
  }

  void run(Ticks ticks) override {
    const Ticks deadline = context_.meter.spent() + ticks;
    if (!search_ && !load(deadline)) return;
    facts_.receive([&](const Fact& fact) { oracle_.solver.add_lemma(fact.clause); });
    if (const W now = context_.top(); std::exchange(guiding_top_, now) != now)
      oracle_.solver.guide_by(context_.shared.best().value_or(Model{}));
    search_->run(std::max<Ticks>(deadline - context_.meter.spent(), 1));
  }

  Progress progress() const override {
    if (!search_) return {0, 0, false};
    return {std::max(search_->lower(), proven_)};
  }

  void report(Stats& stats) const override {
    oracle_.report(stats);
    facts_.report(stats);
    if (search_)
      for (const auto& [name, count] : search_->counters) stats[name] += count;
  }

 private:
  // The clauses come first, so that the soft ones get the variables that facts know them by.
  bool load(Ticks deadline) {
    for (; oracle_.solver.variables() < formula_.variables; oracle_.pause())
      oracle_.solver.grow(
          std::min(formula_.variables, oracle_.solver.variables() + params::oll::kDeclaredAtOnce));
    for (; loaded_ < formula_.clauses.size(); ++loaded_) {
      if (context_.meter.spent() > deadline) return false;
      if (formula_.is_hard(loaded_)) {
        encoding_.add_hard(formula_.clauses[loaded_]);
      } else {
        encoding_.add_soft(formula_.clauses[loaded_], formula_.weights[loaded_]);
      }
      oracle_.pause();
    }
    for (int index = 0; index < formula_.groups.size(); ++index, oracle_.pause())
      encoding_.add_group(formula_.groups[index]);
    for (const Row& row : formula_.rows) {
      encoding_.add_row(row);
      oracle_.pause();
    }
    encoding_.use_exclusions();
    search_.emplace(encoding_, static_cast<Goal<Wide>&>(*this), std::vector<Lit>{}, false);
    return true;
  }

  Wide top() override { return context_.top(); }
  bool has_model() override {
    // A top that came from outside is as good as a model.
    return has_model_ = has_model_ || context_.shared.has_model() || context_.top() <= most_cost_;
  }

  void take_model() override {
    Model model(formula_.variables);
    for (Var variable = 0; variable < formula_.variables; ++variable)
      model[variable] = oracle_.solver.is_true(literal_of(variable, true));
    context_.offer(model);
  }

  bool raise_lower(const Wide& bound) override {
    if (auto& certifier = encoding_.certifier; certifier && bound > proven_)
      certifier->proof.show(encoding_.objective.lower, certifier->evidence());
    if (bound > proven_)
      context_.shared.raise_lower(static_cast<W>(std::min<Wide>(proven_ = bound, kHard<W>)));
    return proven_ >= context_.top();
  }

  void note_hardening() override { facts_.rely_on_top(); }

  void note_core(Span<Lit> literals) override {
    std::vector<Lit> clause;
    for (Lit literal : literals) clause.push_back(negated(literal));
    facts_.share(clause, true);
    is_core_shared_ = true;
  }

  void check_known(Span<Lit> clause) {
    if (!known_.is_below(context_.top())) return;
    known_.model.resize(oracle_.solver.variables());
    known_.require(known_.satisfies(clause), "a core or a learned clause");
  }

  void note_derived(Span<Lit> clause) {
    check_known(clause);
    if (!std::exchange(is_core_shared_, false)) facts_.share(clause);
  }

  void extend_known(Span<Lit> clause) {
    known_.model.resize(oracle_.solver.variables());
    if (known_.satisfies(clause)) return;
    known_.require(!clause.empty() && clause.end()[-1] >= 2 * formula_.variables, "an encoding");
    make_true(known_.model, clause.end()[-1]);
  }

  Context<W>& context_;
  const Formula<W>& formula_;
  const W most_cost_ = capped_sum(formula_.constant, formula_.soft_weight());
  FactExchange<W> facts_;
  KnownOptimum known_;
  Encoding<Wide> encoding_;
  Oracle& oracle_;
  std::optional<Search<Wide>> search_;
  W guiding_top_ = kHard<W>;
  int loaded_ = 0;
  Wide proven_ = 0;
  bool has_model_ = false, is_core_shared_ = false;
};

}  // namespace

template <class W>
std::unique_ptr<Subsolver<W>> make(Context<W>& context) {
  return std::make_unique<Oll<W>>(context);
}

template std::unique_ptr<Subsolver<Narrow>> make(Context<Narrow>&);
template std::unique_ptr<Subsolver<Wide>> make(Context<Wide>&);

}  // namespace maxdpll::oll
