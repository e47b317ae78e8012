// Branch and cut. A node solves the linear relaxation, adds the cliques that it violates, removes
// vertices by their reduced weights, rounds, and branches on a heavy vertex whose value is far from
// whole. Pseudo-costs and strong branching do no better than that on auctions.
#include <deque>
#include <functional>

#include "base/random.hpp"
#include "packing/cliques.hpp"
#include "packing/packing.hpp"
#include "packing/price_bound.hpp"

namespace maxdpll::packing {
namespace {

// The matrix of neighbours then takes 50 MB.
constexpr int kMostVertices = 20'000;
// For the relaxations that wait for their second branch.
constexpr std::size_t kMostKeptBytes = 48 << 20;
// A node cannot be paused. One that runs out of time branches, and its children carry on.
constexpr Ticks kRootTicks = 2'000'000'000, kNodeTicks = 100'000'000;
constexpr int kRootRounds = 200;
constexpr double kLeastProgress = 0.01;
// Choosing a vertex rules out its neighbours, so most of the work is on the other side.
constexpr double kChoosingShare = 0.15;
constexpr double kWhole = 1e-5;
// Objectives that differ by a smaller share than this may differ only by rounding.
constexpr double kDoubt = 1e-9;

template <class W>
class Prices final : public Brancher<W> {
 public:
  explicit Prices(Context<W>& context)
      : context_(context),
        graph_(context.formula, context.meter),
        neighbours_(graph_.matrix()),
        workspace_(context.meter),
        finder_(neighbours_, context.meter),
        bound_(graph_, context.meter),
        nodes_(1) {
    Node& root = nodes_[0];
    if (!start(root, {nullptr, nullptr})) return;
    root.relaxation = first_relaxation(root);
    if (!tighten(root, kRootRounds, kRootTicks)) root.cost = kHard<W>;
  }

  void descend(Span<Lit> literals) override {
    if (++depth_ == count_of(nodes_)) nodes_.emplace_back();
    Node &node = nodes_[depth_], &parent = nodes_[depth_ - 1];
    if (depth_ == 1) {
      if (parent.cost == kHard<W> || !start(node, literals)) {
        node.cost = kHard<W>;
        return;
      }
      intersect(node.candidates.data(), parent.candidates.data(), words());
    } else {
      node.candidates = parent.candidates;
      node.cost = parent.cost;
      chosen_.resize(parent.chosen);
      erase(node.candidates.data(), parent.branch);
      if (graph_.chooses(literals[0])) {
        chosen_.push_back(parent.branch);
        node.cost -= graph_.weight(parent.branch);
        subtract(node.candidates.data(), neighbours_[parent.branch], words());
      }
      node.chosen = count_of(chosen_);
    }
    node.has_descended = false;
    inherit_relaxation(node, parent);
    parent.has_descended = true;
  }

  Verdict<W> examine() override {
    Node& node = nodes_[depth_];
    if (node.cost == kHard<W>) return Verdict<W>::closed();
    Relaxation& relaxation = *node.relaxation;
    relaxation.keep_only(node.candidates.data());
    relaxation.rebuild({});
    if (!tighten(node, 1, kNodeTicks)) return Verdict<W>::closed();
    node.branch = best_branch(node);
    if (node.branch < 0) return Verdict<W>::closed();
    return {node.bound, graph_.choosing(node.branch), kChoosingShare};
  }

  void ascend() override { nodes_[depth_--].relaxation.reset(); }

  void report(Stats& stats) const override {
    stats["pivots"] += workspace_.pivots;
    stats["clique_rows"] += rows_added_;
    stats["priced_out"] += priced_out_;
  }

 private:
  struct Node {
    Bits candidates;
    int chosen = 0;     // how much of `chosen_` is this node's
    W cost = kHard<W>;  // of choosing no more, or kHard<W> if the node is closed
    W bound = 0;
    std::optional<Relaxation> relaxation;
    int branch = 0;
    bool has_descended = false;
  };

  int words() const { return neighbours_.words(); }
  // An objective below this closes the node, with a little to spare for rounding.
  double cutoff(W cost) { return static_cast<double>(cost - context_.top()) * (1 - kDoubt) + 0.9; }

  bool start(Node& node, Span<Lit> cube) {
    const std::optional<Remainder<W>> left = graph_.remainder(cube);
    if (!left) return false;
    chosen_ = left->chosen;
    node.chosen = count_of(chosen_);
    node.cost = left->cost;
    node.candidates.assign(words(), 0);
    for (int vertex : left->open) insert(node.candidates.data(), vertex);
    return true;
  }

  Relaxation first_relaxation(const Node& root) {
    std::vector<int> vertices;
    std::vector<double> weights;
    Random random;
    double heaviest = 0;
    // Ties would stall the simplex method. All the nudges together stay far below one unit.
    const double nudge = 0.1 / graph_.size();
    for_each_member(root.candidates.data(), words(), [&](int vertex) {
      vertices.push_back(vertex);
      weights.push_back(static_cast<double>(graph_.weight(vertex)) + nudge * random.fraction());
      heaviest = std::max(heaviest, weights.back());
    });
    const double tolerance = std::clamp(nudge / 10, 1e-14 * heaviest, 1e-9 * heaviest);
    Relaxation relaxation(std::move(vertices), std::move(weights), tolerance, workspace_);
    ClauseList rows;
    const ClauseList& groups = context_.formula.groups;
    for (int group = 0; group < groups.size(); ++group) {
      for (Lit literal : groups[group])
        if (has(root.candidates.data(), var_of(literal))) rows.push_literal(var_of(literal));
      rows.end_clause();
    }
    relaxation.rebuild(rows);
    return relaxation;
  }

  // Takes the parent's if that is no longer needed or too large to keep, else copies the nearest.
  void inherit_relaxation(Node& node, Node& parent) {
    std::size_t kept = 0;
    const Relaxation* nearest = nullptr;
    for (int depth = 0; depth < depth_; ++depth) {
      if (!nodes_[depth].relaxation) continue;
      nearest = &*nodes_[depth].relaxation;
      kept += nearest->bytes();
    }
    context_.meter.spend(200 + 5 * depth_);
    if (depth_ > 1 && parent.relaxation && (parent.has_descended || kept > kMostKeptBytes)) {
      node.relaxation = std::exchange(parent.relaxation, std::nullopt);
    } else {
      node.relaxation = *nearest;
      context_.meter.spend(nearest->bytes() / 8);
    }
  }

  // False if the node is closed.
  bool tighten(Node& node, int rounds, Ticks ticks) {
    const Ticks deadline = context_.meter.spent() + ticks;
    Relaxation& relaxation = *node.relaxation;
    Word* const candidates = node.candidates.data();
    // Cliques are sought for as long as recent rounds have closed a fair share of the gap.
    double lagging = std::numeric_limits<double>::infinity();
    for (;; --rounds) {
      relaxation.solve(cutoff(node.cost), deadline);
      node.bound = node.cost - bound_.most_weight(relaxation, candidates);
      if (node.bound >= context_.top()) return false;
      round(node);
      if (node.bound >= context_.top()) return false;
      const double gap = relaxation.objective() - cutoff(node.cost);
      if (gap < 2 * kDoubt * relaxation.objective()) {
        relaxation.refine();
        relaxation.solve(0, deadline);
        node.bound = node.cost - bound_.most_weight(relaxation, candidates);
      }
      if (node.bound >= context_.top()) return false;
      priced_out_ += bound_.remove_hopeless(relaxation, node.cost - context_.top(), candidates);
      relaxation.keep_only(candidates);
      if (rounds == 0 || gap > (1 - kLeastProgress) * lagging || context_.meter.spent() > deadline)
        return true;
      lagging = std::min((lagging + gap) / 2, 2 * gap);
      const ClauseList& rows = finder_.violated(relaxation, candidates);
      if (rows.empty()) return true;
      rows_added_ += rows.size();
      relaxation.rebuild(rows);
    }
  }

  // Chooses greedily: by value, and then by reduced weight.
  void round(const Node& node) {
    const Relaxation& relaxation = *node.relaxation;
    free_ = node.candidates;
    W cost = node.cost;
    for (const bool by_value : {true, false}) {
      ranked_.clear();
      for (int column = 0; column < relaxation.columns(); ++column) {
        const int vertex = relaxation.vertex(column);
        if (!has(free_.data(), vertex) || (by_value && relaxation.value(column) < kWhole)) continue;
        ranked_.emplace_back(
            by_value ? relaxation.value(column) : relaxation.reduced_weight(column), vertex);
      }
      std::sort(ranked_.begin(), ranked_.end(), std::greater<>());
      for (const auto& [rank, vertex] : ranked_) {
        if (!has(free_.data(), vertex)) continue;
        chosen_.push_back(vertex);
        cost -= graph_.weight(vertex);
        erase(free_.data(), vertex);
        subtract(free_.data(), neighbours_[vertex], words());
      }
      context_.meter.spend(2 * relaxation.columns() + (50 + words() / 4) * ranked_.size());
    }
    if (cost < context_.top()) context_.offer(graph_.model_of(chosen_));
    chosen_.resize(node.chosen);
  }

  // With no fractional value left, any candidate will do: rounding errors kept the node open.
  int best_branch(const Node& node) const {
    const Relaxation& relaxation = *node.relaxation;
    std::pair<double, double> best;
    int branch = -1;
    for (int column = 0; column < relaxation.columns(); ++column) {
      const int vertex = relaxation.vertex(column);
      if (!has(node.candidates.data(), vertex)) continue;
      const double value = relaxation.value(column);
      std::pair merit(0.0, value);
      if (value > kWhole && value < 1 - kWhole) {
        const int degree = count_common(neighbours_[vertex], node.candidates.data(), words());
        const auto weight = static_cast<double>(graph_.weight(vertex));
        merit.first = value * (1 - value) * weight * weight * degree;
        context_.meter.spend(20 + 4 * words());
      }
      if (branch >= 0 && merit <= best) continue;
      best = merit;
      branch = vertex;
    }
    context_.meter.spend(5 * relaxation.columns());
    return branch;
  }

  Context<W>& context_;
  Graph<W> graph_;
  BitMatrix neighbours_;
  Relaxation::Workspace workspace_;
  CliqueFinder finder_;
  PriceBound<W> bound_;
  std::deque<Node> nodes_;  // the first is the whole formula's, from which every cube starts
  int depth_ = 0;
  std::vector<int> chosen_;
  Bits free_;
  std::vector<std::pair<double, int>> ranked_;
  std::uint64_t rows_added_ = 0, priced_out_ = 0;
};

}  // namespace

template <class W>
bool fits_prices(const Formula<W>& formula, Meter& meter) {
  return formula.variables <= kMostVertices && is_packing(formula, meter);
}

template <class W>
std::unique_ptr<Brancher<W>> make_prices(Context<W>& context) {
  return std::make_unique<Prices<W>>(context);
}

template bool fits_prices(const Formula<Narrow>&, Meter&);
template bool fits_prices(const Formula<Wide>&, Meter&);
template std::unique_ptr<Brancher<Narrow>> make_prices(Context<Narrow>&);
template std::unique_ptr<Brancher<Wide>> make_prices(Context<Wide>&);

}  // namespace maxdpll::packing
