#include "solvers/inconsistent_subsets/subset_search.hpp"

#include "params/inconsistent_subsets.hpp"
#include "solvers/inconsistent_subsets/subset_bound.hpp"

namespace maxdpll::inconsistent_subsets {
namespace {

template <class W>
class SubsetSearch final : public Brancher<W> {
 public:
  explicit SubsetSearch(Context<W>& context)
      : context_(context),
        padding_(2 * context.formula.variables),
        proof_(context.path ? std::make_unique<proof::Rewriting>(*context.path, context.formula)
                            : nullptr),
        log_(proof_ ? std::make_unique<SubsetLog<W>>(*proof_, padding_) : nullptr),
        reducer_(context.formula, most_clauses(), proof_.get()),
        bound_(context.formula.variables, most_clauses(), typical_weight(),
               context.shared.needs_proof, log_.get(), context.meter),
        is_in_row_(variables_in(context.formula.rows, context.formula.variables)),
        pull_(padding_ + kPaddings) {
    levels_.push_back(reducer_.root());
    dangers_.emplace_back(padding_, 1).push_back(kPaddingDanger);
  }

  void descend(Span<Lit> literals) override {
    if (proof_) proof_->descend(literals);
    if (++depth_ == count_of(levels_)) levels_.emplace_back();
    const Residue<W>& parent = levels_[depth_ - 1];
    Residue<W>& child = levels_[depth_];
    child.lower = parent.lower;
    child.probing_gain = parent.probing_gain;
    child.values = parent.values;
    child.free = parent.free;
    child.units = parent.units;
    child.long_clauses = parent.long_clauses;
    for (Lit literal : literals) child.assign(literal);
  }

  Verdict<W> examine() override {
    Residue<W>& residue = levels_[depth_];
    const W top = context_.top();
    for (const Residue<W>* source = &levels_[depth_ - 1];; source = &residue) {
      if (log_) log_->clear();
      reducer_.reduce(*source, residue);
      context_.meter.spend(500 + 20 * residue.count + 30 * residue.long_clauses.size());
      const bool is_forced = propagate_rows(residue);
      if (residue.lower >= top) return close(residue);
      if (is_forced) continue;
      if (residue.free.empty()) return close_with_model(residue);
      if (harden_units(residue, top)) {
        if (proof_) proof_->harden(top);
        continue;
      }
      const W bound = bound_.compute(residue, top);
      if (bound >= top) return close(residue);
      if (const int hardened = bound_.harden(residue, top - bound); hardened > 0) {
        hardenings_ += hardened;
        if (proof_) proof_->harden(top, log_->evidence(residue));
        continue;
      }
      const Lit branch = select_literal(residue, top);
      if (branch == kNoLit) continue;
      if (proof_) proof_->branch(bound, depth_ == 1 ? log_->evidence(residue) : nullptr);
      return {bound, branch};
    }
  }

  void ascend() override {
    if (proof_) proof_->ascend();
    --depth_;
  }

  void report(Stats& stats) const override {
    stats["inconsistent_subsets"] += bound_.subsets;
    stats["resolved_subsets"] += bound_.resolved;
    stats["closed_by_dives"] += bound_.closed_by_dives;
    stats["hardening"] += hardenings_;
  }

 private:
  static constexpr int kPaddings = 8;

  int most_clauses() const { return 2 * context_.formula.clauses.size() + kSpareClauses; }

  // A little below the median.
  W typical_weight() const {
    std::vector<W> weights = (proof_ ? context_.shared.formula() : context_.formula).weights;
    weights.erase(std::remove(weights.begin(), weights.end(), kHard<W>), weights.end());
    if (weights.empty()) return 1;
    const auto middle = weights.begin() + kLighterFifths * weights.size() / 5;
    std::nth_element(weights.begin(), middle, weights.end());
    return *middle;
  }

  Verdict<W> close_with_model(const Residue<W>& residue) {
    Model model(context_.formula.variables);
    for (Var variable = 0; variable < count_of(model); ++variable)
      model[variable] = residue.values[literal_of(variable, true)] == Residue<W>::kTrue;
    MAXDPLL_INVARIANT(context_.formula.cost(model) == residue.lower);
    context_.offer(model);
    return close(residue);
  }

  Verdict<W> close(const Residue<W>& residue) {
    if (proof_) proof_->close(context_.top(), log_->evidence(residue));
    return Verdict<W>::closed();
  }

  // True if that assigns a literal.
  bool propagate_rows(Residue<W>& residue) {
    int forced = 0;
    const auto force = [&](Lit literal) {
      residue.assign(literal);
      ++forced;
    };
    for (const Row& row : context_.formula.rows) {
      context_.meter.spend(10 + 4 * row.terms.size());
      const int before = forced;
      if (!row.propagate([&](Lit literal) { return residue.is_free(literal); },
                         [&](Lit literal) { return residue.values[literal] == Residue<W>::kTrue; },
                         force))
        residue.lower = kHard<W>;
      if (proof_ && (residue.lower == kHard<W> || forced > before))
        proof_->use_row(static_cast<int>(&row - context_.formula.rows.data()));
    }
    return forced > 0;
  }

  bool harden_units(Residue<W>& residue, W top) {
    const std::uint64_t before = hardenings_;
    const W gap = top - residue.lower;
    for (Var variable : residue.free) {
      const Lit positive = literal_of(variable, true);
      if (std::max(residue.units[positive], residue.units[positive + 1]) < gap) continue;
      residue.assign(positive + (residue.units[positive] < gap));
      ++hardenings_;
    }
    return hardenings_ > before;
  }

  // The weight of the clauses that hold it, other than its unit.
  W support(const Residue<W>& residue, Lit literal) const {
    W total = 0;
    for (int index = 0; index < residue.count; ++index) {
      const auto& [literals, weight] = residue.clauses[index];
      if ((literals[0] == literal) | (literals[1] == literal) | (literals[2] == literal))
        total = capped_sum(total, weight);
    }
    for (int index : residue.long_clauses) {
      const Span<Lit> clause = context_.formula.clauses[index];
      if (std::count(clause.begin(), clause.end(), literal))
        total = capped_sum(total, context_.formula.weights[index]);
    }
    return total;
  }

  // A clause pulls harder on a literal if its others are likely to be false (Dubois and Dequen).
  // The parent's pulls tell that well enough, and spare a second pass.
  template <class Counted>
  void note_danger(const Residue<W>& residue, Counted counted) {
    if (depth_ == count_of(dangers_)) dangers_.push_back(dangers_.back());
    std::vector<float>& danger = dangers_[depth_];
    float total = 1e-30F;
    for (Var variable : residue.free) total += pull_[2 * variable] + pull_[2 * variable + 1];
    const float scale = residue.free.size() / total;
    for (Var variable : residue.free) {
      for (Lit literal : {literal_of(variable, true), literal_of(variable, false)}) {
        const float against =
            pull_[negated(literal)] + kUnitPull * (counted(residue.units[negated(literal)]) -
                                                   counted(residue.units[literal]));
        danger[literal] = std::clamp(kBaseDanger + scale * against, kLeastDanger, kMostDanger);
      }
    }
  }

  // Without a proof, it also assigns dominating unit clauses. kNoLit if that leaves nothing to
  // branch on.
  Lit select_literal(Residue<W>& residue, W top) {
    const W gap = top - residue.lower;
    const auto counted = [&](W weight) { return static_cast<float>(std::min(weight, gap)); };
    std::fill(pull_.begin(), pull_.end(), 0.0F);
    const float* const danger = dangers_[depth_ - 1].data();
    for (int index = 0; index < residue.count; ++index) {
      const auto& [a, b, c] = residue.clauses[index].literals;
      const float weight = counted(residue.clauses[index].weight), third = weight * danger[c];
      pull_[a] += third * danger[b];
      pull_[b] += third * danger[a];
      // Sums into one place for the padding would wait for each other.
      pull_[c + (c == padding_ ? index % kPaddings : 0)] += weight * danger[a] * danger[b];
    }
    for (int index : residue.long_clauses)
      for (Lit literal : context_.formula.clauses[index])
        pull_[literal] += kLongClausePull * counted(context_.formula.weights[index]);
    note_danger(residue, counted);
    // The pull rules out nearly every literal, and the rest are weighed exactly.
    const auto dominates = [&](Lit literal) {
      const W margin = residue.units[literal] - residue.units[negated(literal)];
      return kPaddingDanger * counted(margin) >= pull_[negated(literal)] &&
             !context_.shared.needs_proof && !is_in_row_[var_of(literal)] &&
             margin >= support(residue, negated(literal));
    };
    Lit best = kNoLit;
    double best_score = -1;
    for (Var variable : residue.free) {
      const Lit positive = literal_of(variable, true), negative = negated(positive);
      const W for_true = residue.units[positive], for_false = residue.units[negative];
      if (const bool is_false = dominates(negative); is_false || dominates(positive)) {
        residue.assign(positive + is_false);
        if (context_.witness) make_true(*context_.witness, positive + is_false);
      } else {
        const double to_true = pull_[positive] + counted(for_true);
        const double to_false = pull_[negative] + counted(for_false);
        if (to_true * to_false <= best_score) continue;
        best_score = to_true * to_false;
        best = to_true > to_false ? positive : negative;
      }
    }
    return best;
  }

  Context<W>& context_;
  const Lit padding_;
  const std::unique_ptr<proof::Rewriting> proof_;
  const std::unique_ptr<SubsetLog<W>> log_;
  Reducer<W> reducer_;
  SubsetBound<W> bound_;
  std::vector<Residue<W>> levels_;
  int depth_ = 0;
  const std::vector<std::uint8_t> is_in_row_;
  std::vector<float> pull_;
  std::vector<std::vector<float>> dangers_;  // for each level and literal
  std::uint64_t hardenings_ = 0;
};

}  // namespace

template <class W>
bool fits(const Formula<W>& formula, Meter&) {
  const std::int64_t variables = formula.variables, clauses = formula.clauses.size();
  return variables <= kMostVariables && clauses <= kMostClauses &&
         variables * clauses <= kMostVariablesTimesClauses;
}

template <class W>
std::unique_ptr<Brancher<W>> make_search(Context<W>& context) {
  return std::make_unique<SubsetSearch<W>>(context);
}

template bool fits(const Formula<Narrow>&, Meter&);
template bool fits(const Formula<Wide>&, Meter&);
template std::unique_ptr<Brancher<Narrow>> make_search(Context<Narrow>&);
template std::unique_ptr<Brancher<Wide>> make_search(Context<Wide>&);

}  // namespace maxdpll::inconsistent_subsets
