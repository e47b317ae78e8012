// Simulated annealing on independent sets. A move chooses a vertex and drops its chosen neighbours.
// What each move would lose is kept up to date, so refusing one costs a single comparison. Single
// moves suit dense graphs, and kicks (as in iterated local search) suit sparse ones and auctions:
// they take turns, and each cooling is longer than the last.
#include <array>
#include <cmath>
#include <numeric>

#include "params/clique.hpp"
#include "solvers/clique/clique.hpp"
#include "solvers/clique/graph.hpp"
#include "util/magnitudes.hpp"
#include "util/random.hpp"

namespace maxdpll::clique {
namespace {

// The temperatures of a cooling, as shares of the mean weight of a chosen vertex.
struct Range {
  double hot, cold;
};
constexpr Range kMoving{kMovingHot, kMovingCold}, kKicking{kKickingHot, kKickingCold};

// Quantiles of the exponential distribution, shuffled. A block of moves reads consecutive ones.
const std::array<float, kNoiseSize + kMovesPerBlock>& noise() {
  static const auto table = [] {
    std::array<float, kNoiseSize + kMovesPerBlock> values{};
    Random random;
    for (int i = 0; i < kNoiseSize; ++i) {
      values[i] = static_cast<float>(-std::log((i + 0.5) / kNoiseSize));
      std::swap(values[i], values[random.below(i + 1)]);
    }
    std::copy_n(values.begin(), kMovesPerBlock, values.begin() + kNoiseSize);
    return values;
  }();
  return table;
}

template <class W>
class Annealing final : public Subsolver<W> {
 public:
  explicit Annealing(Context<W>& context)
      : context_(context), graph_(context.formula, context.meter) {
    const std::optional<Remainder<W>> start = graph_.remainder({nullptr, nullptr});
    if (!start) {
      context.shared.raise_lower(kHard<W>);
      return;
    }
    start_ = *start;
    if (listing_work(context.formula) <= kMostStoredNeighbours)
      for (int vertex = 0; vertex < graph_.size(); ++vertex) stored_.add(graph_.neighbours(vertex));
    is_chosen_.resize(graph_.size());
    best_.resize(graph_.size());
    losses_.assign(graph_.size(), kHard<W>);
    for (int vertex : start_.open) losses_[vertex] = -graph_.weight(vertex);
    cost_ = start_.cost;
    values_ = graph_.model_of(start_.chosen);
    choose_greedily();
    note_cost();
    publish();
    if (start_.open.empty() && !graph_.has_sides()) context.shared.raise_lower(kHard<W>);
    stage_ticks_ = kLeastStage + kStagePerVertex * graph_.size();
    cool();
  }

  void run(Ticks ticks) override {
    const Ticks deadline = context_.meter.spent() + ticks;
    if (context_.shared.is_settled()) return;
    if (start_.open.empty()) return context_.meter.spend(ticks);
    do {
      const Ticks before = context_.meter.spent();
      is_kicking_ ? kick() : try_block();
      stage_left_ -= context_.meter.spent() - before;
      if (stage_left_ < 0) cool();
      if (context_.meter.spent() >= next_publication_) {
        publish();
        if (context_.shared.is_settled()) return;
      }
    } while (context_.meter.spent() < deadline);
    publish();
  }

  void report(Stats& stats) const override { stats["annealing_moves"] += moves_; }

 private:
  Span<int> neighbours(int vertex) {
    return stored_.empty() ? Span<int>(graph_.neighbours(vertex)) : stored_[vertex];
  }

  void choose_greedily() {
    std::vector<std::pair<float, int>> order;
    for (int vertex : start_.open) {
      const std::size_t degree = stored_.empty() ? 0 : stored_[vertex].size();
      order.emplace_back(-static_cast<float>(graph_.weight(vertex)) / (degree + 1), vertex);
    }
    std::sort(order.begin(), order.end(), [&](const auto& a, const auto& b) {
      context_.meter.spend(5);
      return a < b;
    });
    for (const auto& [rank, vertex] : order)
      if (losses_[vertex] == -graph_.weight(vertex)) flip(vertex);
  }

  void flip(int vertex) {
    const W change = is_chosen_[vertex] ? -graph_.weight(vertex) : graph_.weight(vertex);
    is_chosen_[vertex] ^= 1;
    values_[vertex] ^= 1;
    losses_[vertex] += is_chosen_[vertex] ? kHard<W> : -kHard<W>;
    cost_ -= change;
    const Span<int> others = neighbours(vertex);
    W* const losses = losses_.data();
    for (int other : others) losses[other] += change;
    if (count_of(flipped_) < graph_.size()) flipped_.push_back(vertex);
    context_.meter.spend(25 + others.size());
  }

  // Leaves in `dropped_` the vertices that made way.
  void move_to(int vertex) {
    ++moves_;
    dropped_.clear();
    W blocking = losses_[vertex] + graph_.weight(vertex);
    const Span<int> others = neighbours(vertex);
    for (const int* other = others.begin(); blocking > 0; ++other) {
      if (!is_chosen_[*other]) continue;
      dropped_.push_back(*other);
      blocking -= graph_.weight(*other);
    }
    context_.meter.spend(25 + others.size() / 2);
    for (int other : dropped_) flip(other);
    flip(vertex);
  }

  void try_block() {
    const float* thresholds = noise().data() + random_.below(kNoiseSize);
    const int first = next_vertex_, count = std::min(kMovesPerBlock, graph_.size() - first);
    const auto temperature = static_cast<float>(temperature_);
    const W* const losses = losses_.data() + first;
    for (int i = 0; i < count; ++i) {
      const auto loss = static_cast<float>(losses[i]);
      if (loss >= temperature * thresholds[i] || losses[i] >= kHard<W> / 2) continue;
      move_to(first + i);
      note_cost();
    }
    context_.meter.spend(20 + 3 * count / 2);
    next_vertex_ = (first + count) % graph_.size();
  }

  // Forces a move, makes every move that then gains without undoing it, and judges the whole. This
  // is how several light vertices replace a heavy one.
  void kick() {
    context_.meter.spend(30);
    const int vertex = start_.open[random_.below(count_of(start_.open))];
    if (is_chosen_[vertex]) return;
    const W before = cost_, sides_before = side_cost();
    kicked_.clear();
    gaining_.clear();
    shield(vertex, kHard<W>);
    for (int next = vertex; next >= 0; next = take_gaining()) {
      move_to(next);
      kicked_.push_back(next);
      for (int dropped : dropped_) {
        kicked_.push_back(dropped);
        const Span<int> others = neighbours(dropped);
        for (int other : others)
          if (losses_[other] < 0) gaining_.push_back(other);
        context_.meter.spend(10 + others.size());
      }
    }
    shield(vertex, -kHard<W>);
    note_cost();
    const W sides = side_cost();
    // A hard side constraint that holds is kept.
    if (static_cast<double>(cost_ - before + (sides - sides_before)) >
        temperature_ * noise()[random_.below(kNoiseSize)])
      for (int flipped : kicked_) flip(flipped);
  }

  // While the penalty lasts, no neighbour can drop the vertex.
  void shield(int vertex, W penalty) {
    const Span<int> others = neighbours(vertex);
    for (int other : others) losses_[other] += penalty;
    context_.meter.spend(10 + others.size());
  }

  // The best of a few random moves that still gain, or -1 if none does.
  int take_gaining() {
    const auto is_stale = [&](int vertex) { return losses_[vertex] >= 0; };
    context_.meter.spend(20 + 3 * gaining_.size());
    gaining_.erase(std::remove_if(gaining_.begin(), gaining_.end(), is_stale), gaining_.end());
    int best = -1;
    for (int i = 0; i < kTournament && !gaining_.empty(); ++i) {
      const int vertex = gaining_[random_.below(count_of(gaining_))];
      if (best < 0 || losses_[vertex] < losses_[best]) best = vertex;
    }
    return best;
  }

  W side_cost() {
    if (!graph_.has_sides()) return 0;
    context_.meter.spend(20 + 2 * graph_.sides().size());
    return graph_.sides().cost(values_);
  }

  void note_cost() {
    if (cost_ >= best_cost_) return;
    const W total = capped_sum(cost_, side_cost());
    if (total >= best_cost_) return;
    best_cost_ = total;
    record();
    kicks_lead_ = is_kicking_;
  }

  void cool() {
    if (++stage_ % kStages == 0) {
      // The kind of move that found the best set gets most coolings.
      is_kicking_ = kicks_lead_ != (stage_ / kStages % kCoolingsPerTrial == kCoolingsPerTrial - 1);
      stage_ticks_ += stage_ticks_ / kInverseStageGrowth;
      mean_weight_ = mean_chosen_weight();
    }
    const Range range = is_kicking_ ? kKicking : kMoving;
    const double progress = static_cast<double>(stage_ % kStages) / (kStages - 1);
    temperature_ = mean_weight_ * range.hot * std::pow(range.cold / range.hot, progress);
    stage_left_ = stage_ticks_;
  }

  // A few that far outweigh the rest are left out: no temperature suits both.
  double mean_chosen_weight() {
    std::vector<double> weights;
    for (int vertex : start_.open)
      if (is_chosen_[vertex]) weights.push_back(static_cast<double>(graph_.weight(vertex)));
    context_.meter.spend(start_.open.size() + 10 * weights.size());
    drop_outliers(weights);
    return std::accumulate(weights.begin(), weights.end(), 0.0) / std::max(count_of(weights), 1);
  }

  // Copies only what has changed, since a large graph improves at nearly every move.
  void record() {
    if (count_of(flipped_) == graph_.size()) {
      best_ = is_chosen_;
    } else {
      for (int vertex : flipped_) best_[vertex] = is_chosen_[vertex];
    }
    flipped_.clear();
  }

  // An offer reads the whole formula, so offers are spaced out.
  void publish() {
    const Ticks before = context_.meter.spent();
    if (best_cost_ < context_.top()) {
      std::vector<int> chosen = start_.chosen;
      for (int vertex : start_.open)
        if (best_[vertex]) chosen.push_back(vertex);
      context_.offer(graph_.model_of(chosen));
    }
    const Ticks now = context_.meter.spent();
    next_publication_ = now + kLeastOfferGap + kInverseOfferShare * (now - before);
  }

  Context<W>& context_;
  Graph<W> graph_;
  Remainder<W> start_{};
  ClauseList stored_;  // each vertex's neighbours, unless they are too many
  Random random_{context_.seed};
  // What moving to each vertex adds to the cost; kHard<W> more if it is chosen or not open.
  std::vector<W> losses_;
  std::vector<std::uint8_t> is_chosen_, best_;
  Model values_;
  std::vector<int> flipped_;  // since `best_` was recorded, and no more than there are vertices
  std::vector<int> dropped_;  // by the last move
  std::vector<int> kicked_, gaining_;  // what a kick has flipped, and the moves that it has opened
  W cost_ = 0, best_cost_ = kHard<W>;
  int next_vertex_ = 0;
  bool is_kicking_ = true, kicks_lead_ = true;
  int stage_ = -1;
  Ticks stage_ticks_ = 0, stage_left_ = 0;
  double mean_weight_ = 0, temperature_ = 0;
  Ticks next_publication_ = 0;
  std::uint64_t moves_ = 0;
};

}  // namespace

template <class W>
bool fits_annealing(const Formula<W>& formula, Meter& meter) {
  return is_mostly_packing(formula, meter);
}

template <class W>
std::unique_ptr<Subsolver<W>> make_annealing(Context<W>& context) {
  return std::make_unique<Annealing<W>>(context);
}

template bool fits_annealing(const Formula<Narrow>&, Meter&);
template bool fits_annealing(const Formula<Wide>&, Meter&);
template std::unique_ptr<Subsolver<Narrow>> make_annealing(Context<Narrow>&);
template std::unique_ptr<Subsolver<Wide>> make_annealing(Context<Wide>&);

}  // namespace maxdpll::clique
