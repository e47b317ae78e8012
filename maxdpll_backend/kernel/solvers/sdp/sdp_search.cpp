#include "solvers/sdp/sdp_search.hpp"

#include "params/sdp.hpp"
#include "solvers/max_dpll/branching.hpp"
#include "solvers/max_dpll/simplifier.hpp"
#include "solvers/sdp/certificate.hpp"
#include "solvers/sdp/clause_prices.hpp"
#include "solvers/sdp/row_penalties.hpp"
#include "solvers/sdp/warm_start.hpp"

namespace maxdpll::sdp {
namespace {

constexpr int kLevelWithChains = 3, kLevelWithCycles = 4;

template <class W>
class SemidefiniteSearch final : public Brancher<W> {
 public:
  explicit SemidefiniteSearch(Context<W>& context)
      : context_(context),
        simplifier_(context.formula, context.meter),
        relaxation_(context.meter),
        certificate_(context.meter),
        penalties_(context.shared.formula(), kMostPoints - 1 - context.formula.variables,
                   context.meter),
        prices_(context.formula, context.meter),
        largest_small_(context.formula.rows.empty() ? kLargestSmall : kLargestSmallWithRows),
        point_of_(context.formula.variables) {}

  void descend(Span<Lit> literals) override { simplifier_.descend(literals); }
  void ascend() override { simplifier_.ascend(); }

  Verdict<W> examine() override {
    const max_dpll::Node<W>& node = simplifier_.node();
    // Cycle resolution would move weight into ternary clauses, which the form leaves out.
    const bool is_small = count_of(node.free_variables()) <= largest_small_;
    if (!simplifier_.simplify(is_small ? kLevelWithCycles : kLevelWithChains, context_.top()))
      return Verdict<W>::closed();
    if (context_.witness) simplifier_.align(*context_.witness);
    if (node.free_variables().empty()) {
      context_.offer(node.values());
      return Verdict<W>::closed();
    }
    if (count_of(node.free_variables()) <= largest_small_)
      return {node.lower(), max_dpll::select_literal(node)};

    const int depth = simplifier_.depth();
    const Start* parent = choose_scale(depth == 1 ? hint_.get() : starts_[depth - 2].get());
    build_form();
    if (parent && !std::includes(parent->warm.variables.begin(), parent->warm.variables.end(),
                                 variables_.begin(), variables_.end()))
      parent = nullptr;
    if (parent) {
      start_from(parent->warm, variables_, node.values(), relaxation_);
      penalties_.multipliers = parent->warm.row_multipliers;
      prices_.multipliers = parent->warm.clause_multipliers;
    } else {
      start_at_random(relaxation_, form_.size);
      std::fill(penalties_.multipliers.begin(), penalties_.multipliers.end(), 0);
      std::fill(prices_.multipliers.begin(), prices_.multipliers.end(), 0);
    }
    penalties_.add_to(form_, node, point_of_);
    prices_.add_to(form_, node, point_of_, scale_);
    relaxation_.start(form_);
    if (closes_node()) return Verdict<W>::closed();
    starts_.resize(depth);
    starts_[depth - 1] = std::make_shared<Start>(
        Start{{variables_, relaxation_.points, relaxation_.triangles, relaxation_.pentagons,
               penalties_.multipliers, prices_.multipliers},
              heaviest_});
    return {node.lower() + (depth <= kDeepestBounded ? proven_bound() : 0), select_literal()};
  }

  Hint hint_at(int level) const override {
    return level < count_of(starts_) ? starts_[level] : nullptr;
  }
  void take_hint(const Hint& hint) override { hint_ = std::static_pointer_cast<const Start>(hint); }

  void report(Stats& stats) const override {
    stats["semidefinite_rounds"] += rounds_;
    stats["semidefinite_prunings"] += prunings_;
    simplifier_.report(stats);
  }

 private:
  struct Start {
    WarmStart warm;
    W heaviest;  // the weight that set its scale
  };

  // A node keeps its parent's scale until the weights that set it are decided or have become as
  // good as hard. Returns the parent if it does: at a new scale the multipliers are no guide.
  const Start* choose_scale(const Start* parent) {
    const max_dpll::Node<W>& node = simplifier_.node();
    weight_if_hard_ = context_.top() - node.lower();
    W heaviest = 1;
    const auto weigh = [&](W weight) {
      if (weight < weight_if_hard_) heaviest = std::max(heaviest, weight);
    };
    for (Var variable : node.free_variables())
      for (bool value : {true, false}) weigh(node.unit(literal_of(variable, value)));
    for (int clause = 0; clause < node.binaries.size(); ++clause)
      if (node.is_open(clause)) weigh(node.binary(clause));
    if (parent && heaviest < parent->heaviest / kWidestRange) parent = nullptr;
    heaviest = heaviest_ = parent ? parent->heaviest : heaviest;
    scale_ = std::ldexp(1.0, -std::ilogb(static_cast<double>(heaviest)));
    heaviest_counted_ = std::min(heaviest, kHard<W> / kHardInSoft) * kHardInSoft;
    return parent;
  }

  // With s = 1 for true, (a ∨ b, w) costs w(1 - s[a])(1 - s[b])/4. Counting a clause for less than
  // its weight, or not at all, only weakens the bound.
  void build_form() {
    const max_dpll::Node<W>& node = simplifier_.node();
    variables_.assign(node.free_variables().begin(), node.free_variables().end());
    std::sort(variables_.begin(), variables_.end());
    form_.signs = count_of(variables_) + 1;
    const int size = form_.size = form_.signs + penalties_.slack_points();
    for (int point = 1; point < form_.signs; ++point) point_of_[variables_[point - 1]] = point;
    form_.couplings.assign(size * size, 0);
    form_.constant = form_.magnitude = 0;
    const auto sign = [](Lit literal) { return is_positive(literal) ? 1 : -1; };
    const auto couple = [&](int i, int j, double amount) {
      form_.couplings[j * size + i] = form_.couplings[i * size + j] += amount;
    };
    const auto counted = [&](W weight) {
      const double scaled = scale_ * static_cast<double>(weight >= weight_if_hard_
                                                             ? std::min(weight, heaviest_counted_)
                                                             : weight);
      form_.magnitude += scaled;
      return scaled;
    };
    for (Var variable : variables_) {
      for (Lit literal : {literal_of(variable, true), literal_of(variable, false)}) {
        const double half = counted(node.unit(literal)) / 2;
        form_.constant += half;
        couple(0, point_of_[variable], -sign(literal) * half);
      }
    }
    for (int clause = 0; clause < node.binaries.size(); ++clause) {
      if (!node.is_open(clause)) continue;
      const auto [a, b] = node.binaries[clause];
      const double quarter = counted(node.binary(clause)) / 4;
      form_.constant += quarter;
      couple(0, point_of_[var_of(a)], -sign(a) * quarter);
      couple(0, point_of_[var_of(b)], -sign(b) * quarter);
      couple(point_of_[var_of(a)], point_of_[var_of(b)], sign(a) * sign(b) * quarter);
    }
    coupled_.assign(form_.signs, 0);
    for (int i = 1; i < form_.signs; ++i)
      for (int j = 1; j < form_.signs; ++j) coupled_[i] += std::abs(form_.coupling(i, j));
    context_.meter.spend(size * size + 20 * node.binaries.size());
  }

  // Costs are whole, so a node is closed once the form exceeds this.
  double target() {
    return scale_ * static_cast<double>(context_.top() - 1 - simplifier_.node().lower());
  }

  // A child goes on from where its parent stopped, so a node gives up early: once a few more rounds
  // like the last would not close it, or polishing has shown the estimate to be too hopeful.
  bool closes_node() {
    const int fewest_rounds =
        simplifier_.depth() == 1 && !hint_ ? kFewestRoundsFromCold : kFewestRounds;
    double previous = 0, gain = 0, doubt = 0;
    for (int round = 0; round < kMostRounds; ++round) {
      ++rounds_;
      const double estimate = relaxation_.iterate(kStepsPerRound), goal = target();
      if (estimate > goal + kDoubtBeforePolishing * doubt) {
        double polished = estimate;
        for (int attempt = 0; attempt < kPolishTries && polished > goal; ++attempt) {
          polished = relaxation_.polish(kPolishSteps, attempt > 0);
          if (polished > goal && is_above(goal)) {
            ++prunings_;
            return true;
          }
        }
        doubt = estimate - polished;
      }
      gain += (round <= 1 ? 1 : kGainRate) * (estimate - previous - gain);
      previous = estimate;
      const double outlook =
          estimate + kPatience * gain - kDistrust * doubt - kResolution * form_.magnitude;
      if (round >= fewest_rounds && !(outlook > goal)) return false;
      relaxation_.separate();
      penalties_.update(form_, relaxation_);
      prices_.update(form_, relaxation_);
    }
    return false;
  }

  bool is_above(double goal) {
    return certificate_.proves(form_, relaxation_.triangles, relaxation_.pentagons,
                               relaxation_.diagonal, goal);
  }

  // A whole number that the form is shown to reach.
  W proven_bound() {
    const double polished = std::min(relaxation_.polish(2 * kPolishSteps, false), target());
    for (double doubt = kFirstMargin * form_.magnitude; doubt > 0 && doubt < polished;
         doubt *= kMarginGrowth)
      if (is_above(polished - doubt)) return static_cast<W>((polished - doubt) / scale_) + 1;
    return 0;
  }

  // A variable that is far from decided, and whose point says most about the others'. Couplings
  // count only where some far outweigh the rest, which the bound cannot see past.
  Lit select_literal() const {
    const double heaviest = *std::max_element(coupled_.begin(), coupled_.end()) + 1e-300;
    int best = 1;
    double best_score = -1;
    for (int i = 1; i < form_.signs; ++i) {
      double covariance = 0;
      for (int j = 1; j < form_.signs; ++j) {
        const double shared =
            relaxation_.product(i, j) - relaxation_.product(0, i) * relaxation_.product(0, j);
        covariance += shared * shared;
      }
      const double openness =
          std::pow(kOpennessCeiling - std::abs(relaxation_.product(0, i)), kOpennessPower);
      const double share = coupled_[i] / heaviest;
      const double score =
          std::min(std::pow(share, kCouplingPower), kCouplingSlope * share) * covariance * openness;
      if (score > best_score) best_score = score, best = i;
    }
    return literal_of(variables_[best - 1], relaxation_.product(0, best) > 0);
  }

  Context<W>& context_;
  max_dpll::Simplifier<W> simplifier_;
  Relaxation relaxation_;
  Certificate certificate_;
  RowPenalties penalties_;
  ClausePrices<W> prices_;
  const int largest_small_;
  Form form_;
  std::vector<double> coupled_;  // how much each point is, by clauses
  double scale_ = 1;             // a power of two that brings the weights near 1
  W heaviest_ = 0;               // the weight that set the scale
  W weight_if_hard_ = 0;         // from this weight on a clause is as good as hard
  W heaviest_counted_ = 0;       // and counts for no more than this
  std::vector<Var> variables_;
  std::vector<int> point_of_;
  std::vector<std::shared_ptr<const Start>> starts_;  // of each level that was bounded
  std::shared_ptr<const Start> hint_;
  std::uint64_t rounds_ = 0, prunings_ = 0;
};

}  // namespace

template <class W>
bool fits(const Formula<W>& formula, Meter&) {
  return formula.variables < kMostPoints;
}

template <class W>
std::unique_ptr<Brancher<W>> make_search(Context<W>& context) {
  return std::make_unique<SemidefiniteSearch<W>>(context);
}

template bool fits(const Formula<Narrow>&, Meter&);
template bool fits(const Formula<Wide>&, Meter&);
template std::unique_ptr<Brancher<Narrow>> make_search(Context<Narrow>&);
template std::unique_ptr<Brancher<Wide>> make_search(Context<Wide>&);

}  // namespace maxdpll::sdp
