// For graphs that hide their best set from annealing: constraint problems, and planted cliques.
// A partition into cliques bounds the set. Where that bound is near, the search is for a vertex in
// each clique, and otherwise it is a walk that avoids the usual vertices.
#include "params/clique.hpp"
#include "proof/proof.hpp"
#include "solvers/clique/clique.hpp"
#include "solvers/clique/graph.hpp"
#include "solvers/clique/penalty_walk.hpp"
#include "solvers/clique/transversal.hpp"

namespace maxdpll::clique {
namespace {

template <class W>
class Planted final : public Subsolver<W> {
 public:
  explicit Planted(Context<W>& context)
      : context_(context),
        meter_(context.meter),
        graph_(context.formula, meter_),
        neighbours_(graph_.matrix()),
        random_(context.seed),
        turn_(kRoundPerVertex * graph_.size()) {
    const std::optional<Remainder<W>> start = graph_.remainder({nullptr, nullptr});
    if (start) {
      start_ = *start;
      offer({});
    }
    if (start_.open.empty()) {
      if (proof_) start ? proof_->show(start_.cost, nullptr) : proof_->refute();
      context.shared.raise_lower(kHard<W>);
      return;
    }
    Bits open(neighbours_.words());
    for (int vertex : start_.open) insert(open.data(), vertex);
    partition_.emplace(neighbours_, open, true, meter_);
    walk_.emplace(neighbours_, open, graph_.size(), random_, meter_);
    raise_lower();
  }

  // Each round is longer than the last, and the partition's part shrinks while it gains nothing.
  void run(Ticks ticks) override {
    const Ticks deadline = meter_.spent() + ticks;
    while (!context_.shared.is_settled()) {
      const Ticks began = meter_.spent();
      if (spent_partitioning_ * (1 + idle_rounds_) <= spent_) {
        improve_partition();
        spent_partitioning_ += meter_.spent() - began;
      } else if (is_bound_near() && spent_walking_ * (1 + kWalkDecline * idle_rounds_) > spent_) {
        seek_transversal();
      } else {
        offer(walk_->climb());
        spent_walking_ += meter_.spent() - began;
      }
      spent_ += meter_.spent() - began;
      if (spent_ > round_ends_) {
        round_ends_ = spent_ + turn_ + spent_ / kInverseRoundGrowth;
        ++idle_rounds_;
        transversal_.reset();
      }
      if (meter_.spent() >= deadline) return;
    }
  }

  Progress progress() const override { return {lower_, 0}; }
  void report(Stats& stats) const override { stats["transversal_steps"] += steps_; }

 private:
  void offer(const std::vector<int>& vertices) {
    W cost = start_.cost;
    for (int vertex : vertices) cost -= graph_.weight(vertex);
    meter_.spend(20 + vertices.size());
    if (cost >= context_.top()) return;
    std::vector<int> chosen = start_.chosen;
    chosen.insert(chosen.end(), vertices.begin(), vertices.end());
    context_.offer(graph_.model_of(chosen));
  }

  void raise_lower() {
    W bound = start_.cost;
    const ClauseList& cliques = partition_->cliques();
    for (int index = 0; index < cliques.size(); ++index) bound -= heaviest_of(cliques[index]);
    if (proof_ && bound > proof_->bound()) show(bound);
    context_.shared.raise_lower(lower_ = std::max(lower_, bound));
  }

  W heaviest_of(Span<int> clique) const {
    W heaviest = 0;
    for (int vertex : clique) heaviest = std::max(heaviest, graph_.weight(vertex));
    return heaviest;
  }

  void show(W bound) {
    const ClauseList& cliques = partition_->cliques();
    std::vector<proof::Id> parts;
    for (int index = 0; index < cliques.size(); ++index) {
      std::vector<Lit> literals;
      for (int vertex : cliques[index]) literals.push_back(graph_.choosing(vertex));
      parts.push_back(proof_->at_most_one(literals));
    }
    proof::Sum all(proof_->out);
    for (int index = 0; index < cliques.size(); ++index)
      all.add(parts[index], heaviest_of(cliques[index]));
    const proof::Id total = all.finish();
    proof_->show(bound, [total](proof::Sum& sum) { sum.add(total); });
    parts.push_back(std::exchange(shown_, total));
    proof_->erase(parts);
  }

  void improve_partition() {
    const int before = partition_->cliques().size();
    partition_->reshuffle(random_);
    if (partition_->cliques().size() == before) return;
    raise_lower();
    idle_rounds_ = 0;
    transversal_.reset();
  }

  bool is_bound_near() {
    return context_.top() - lower_ <= (start_.cost - lower_) * kNearFifths / 5;
  }

  void seek_transversal() {
    if (!transversal_) {
      transversal_.emplace(neighbours_, graph_.size(), partition_->cliques(), random_, meter_);
      fewest_clashes_ = transversal_->clashes() + 1;
    }
    steps_ += kStepsAtOnce;
    if (!transversal_->walk(kStepsAtOnce, fewest_clashes_ - 1)) return;
    fewest_clashes_ = transversal_->clashes();
    offer(transversal_->independent_set());
  }

  Context<W>& context_;
  Meter& meter_;
  proof::Proof* const proof_ = context_.shared.proof;
  proof::Id shown_ = 0;
  Graph<W> graph_;
  const BitMatrix neighbours_;
  Remainder<W> start_{};
  Random random_;
  std::optional<Partition> partition_;
  std::optional<PenaltyWalk> walk_;
  std::optional<Transversal> transversal_;
  W lower_ = 0;
  int fewest_clashes_ = 0, idle_rounds_ = 1;
  const Ticks turn_;
  Ticks spent_ = 0, spent_partitioning_ = 0, spent_walking_ = 0, round_ends_ = 0;
  std::uint64_t steps_ = 0;
};

}  // namespace

template <class W>
bool fits_planted(const Formula<W>& formula, Meter& meter) {
  return formula.variables <= kMostPlantedVertices && is_packing(formula, meter);
}

template <class W>
std::unique_ptr<Subsolver<W>> make_planted(Context<W>& context) {
  return std::make_unique<Planted<W>>(context);
}

template bool fits_planted(const Formula<Narrow>&, Meter&);
template bool fits_planted(const Formula<Wide>&, Meter&);
template std::unique_ptr<Subsolver<Narrow>> make_planted(Context<Narrow>&);
template std::unique_ptr<Subsolver<Wide>> make_planted(Context<Wide>&);

}  // namespace maxdpll::clique
