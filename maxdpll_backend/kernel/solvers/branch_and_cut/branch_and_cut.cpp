#include "solvers/branch_and_cut/branch_and_cut.hpp"

#include "params/branch_and_cut.hpp"
#include "portfolio/fact_exchange.hpp"
#include "solvers/branch_and_cut/lp_guided_lns.hpp"

namespace maxdpll::branch_and_cut {
namespace {

template <class W>
class BranchAndCut final : public Brancher<W>, private Goal {
 public:
  explicit BranchAndCut(Context<W>& context)
      : context_(context),
        meter_(context.meter),
        origins_(context.path ? std::make_unique<Origins>(context.path->proof) : nullptr),
        tools_(context.formula, context.known, *this, origins_.get(), meter_),
        certifier_(origins_
                       ? std::make_unique<Certifier>(*context.path, *origins_, tools_.objective,
                                                     [&context] { return context.top(); })
                       : nullptr),
        tree_(Propagation(context.formula, meter_), tools_, certifier_.get()) {
    facts_.rely_on_top();
  }

  typename Brancher<W>::Setup set_up() override {
    const Ticks began = meter_.spent();
    receive_facts();
    const bool is_done =
        tree_.tighten_root(kRootSlice + kRootSlicePerEntry * tree_.root_relaxation().entries());
    share_fixed();
    if (is_done && tree_.is_root_solved() && !context_.shared.needs_proof)
      penalties_ = tree_.root_penalties();
    spent_ += meter_.spent() - began;
    if (tree_.is_root_solved()) run_lns_if_due();
    return {cost_of(tree_.root_bound()), is_done};
  }

  bool shares_set_up() const override { return true; }
  Hint set_up_hint() const override { return tree_.start_at(0); }
  W take_set_up(const Hint& hint) override {
    tree_.take_root(*static_cast<const Tree::Start*>(hint.get()));
    return cost_of(tree_.root_bound());
  }
  Hint hint_at(int level) const override { return tree_.start_at(level + 1); }
  void take_hint(const Hint& hint) override {
    tree_.expect(std::static_pointer_cast<const Tree::Start>(hint));
  }

  void descend(Span<Lit> literals) override { tree_.descend(literals); }
  void ascend() override { tree_.ascend(); }

  Verdict<W> examine() override {
    const Ticks began = meter_.spent();
    share_priced_out();
    const Verdict<Wide> verdict = tree_.examine();
    spent_ += meter_.spent() - began;
    if (verdict.branch == kNoLit) return Verdict<W>::closed();
    run_lns_if_due();
    return {cost_of(verdict.bound), verdict.branch, verdict.first_share};
  }

  bool likes_best_first() const override { return !tools_.is_packing; }

  void report(Stats& stats) const override {
    facts_.report(stats);
    stats["pivots"] += tools_.workspace.pivots;
    stats["clique_rows"] += tools_.counts.clique_rows;
    stats["cuts"] += tools_.counts.cuts;
    stats["zero_half_cuts"] += tools_.counts.zero_half_cuts;
    stats["hull_cuts"] += tools_.counts.hull_cuts;
    stats["early_bounds"] += tools_.counts.early_bounds;
    stats["priced_out"] += tools_.counts.priced_out;
    stats["branching_trials"] += tools_.counts.trials;
    stats["scouted_nodes"] += tools_.counts.lns_nodes;
    stats["sparse_factorings"] += tools_.workspace.inverse.sparse_factorings;
    stats["doubted_relaxations"] += tools_.counts.doubts;
    stats["fresh_bases"] += tools_.workspace.fresh_starts;
    stats["blind_branches"] += tools_.counts.blind_branches;
  }

 private:
  // A core is a cut, which the pool gives to a relaxation that breaks it. Cliques are stronger.
  void receive_facts() {
    facts_.receive([&](const Fact& fact) {
      if (fact.kind == Fact::Kind::kFixed) tree_.fix_at_root(fact.clause[0]);
      if (fact.kind != Fact::Kind::kCore || tools_.is_packing) return;
      Row some_true{{}, count_of(fact.clause) - 1};
      for (Lit literal : fact.clause) some_true.terms.push_back({negated(literal), 1});
      tools_.pool.add_given(some_true);
    });
  }

  void share_fixed() {
    if (tree_.root_bound() == kHard<Wide>) return;
    const std::vector<Lit>& fixed = tree_.bounder().assignment.trail();
    for (; shared_fixed_ < fixed.size(); ++shared_fixed_)
      facts_.share({&fixed[shared_fixed_], &fixed[shared_fixed_] + 1});
  }

  // A better model lets the root's prices fix more, though the root is not solved again.
  void share_priced_out() {
    for (; !penalties_.empty() && penalties_.back().bound > limit(); penalties_.pop_back())
      facts_.share({&penalties_.back().literal, &penalties_.back().literal + 1});
  }

  Wide limit() override {
    if (const W top = context_.top(); top != top_) {
      top_ = top;
      limit_ = tools_.objective.limit_below(top);
    }
    return limit_;
  }
  void offer(const Model& model) override { context_.offer(model); }

  W cost_of(Wide bound) const {
    return static_cast<W>(std::clamp<Wide>(
        bound >= kHard<Wide> ? bound : tools_.objective.cost_of(bound), 0, kHard<W>));
  }

  // LNS gets a small share of the time, and more for a while after each find.
  void run_lns_if_due() {
    const Ticks earned = tools_.is_packing ? spent_ / kInverseLnsShareInPacking - kRootSlice
                                           : spent_ / kInverseLnsShare;
    if (spent_on_lns_ >= earned + credit_) return;
    const Ticks began = meter_.spent();
    if (!lns_)
      lns_.emplace(Propagation(context_.formula, meter_), tools_, began + context_.seed - 1);
    const Wide before = limit();
    lns_->explore(tree_, tree_.bounder().point(), completed_best());
    spent_on_lns_ += meter_.spent() - began;
    if (limit() < before) credit_ = spent_on_lns_ + spent_ / kInverseLnsReward;
  }

  // With values for the variables that stand for soft clauses, which come last in their clauses.
  Model completed_best() {
    Model model = context_.shared.best().value_or(Model{});
    const int given = count_of(model);
    const Formula<W>& formula = context_.formula;
    if (given == 0 || given == formula.variables) return model;
    model.resize(formula.variables);
    for (int index = 0; index < formula.clauses.size(); ++index) {
      const Span<Lit> clause = formula.clauses[index];
      const auto is_true = [&](Lit literal) { return holds(model, literal); };
      if (formula.is_hard(index) && std::none_of(clause.begin(), clause.end(), is_true))
        make_true(model, clause.end()[-1]);
      meter_.spend(5 + clause.size());
    }
    return model;
  }

  Context<W>& context_;
  Meter& meter_;
  const std::unique_ptr<Origins> origins_;
  Toolbox tools_;
  const std::unique_ptr<Certifier> certifier_;
  Tree tree_;
  FactExchange<W> facts_{context_};
  std::size_t shared_fixed_ = 0;
  std::vector<Penalty> penalties_;
  std::optional<LpGuidedLns> lns_;
  W top_ = -1;
  Wide limit_ = 0;
  Ticks spent_ = 0, spent_on_lns_ = 0, credit_ = 0;
};

}  // namespace

template <class W>
std::unique_ptr<Brancher<W>> make_search(Context<W>& context) {
  return std::make_unique<BranchAndCut<W>>(context);
}

template std::unique_ptr<Brancher<Narrow>> make_search(Context<Narrow>&);
template std::unique_ptr<Brancher<Wide>> make_search(Context<Wide>&);

}  // namespace maxdpll::branch_and_cut
