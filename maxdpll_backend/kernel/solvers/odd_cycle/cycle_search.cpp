#include "solvers/odd_cycle/cycle_search.hpp"

#include <deque>

#include "params/odd_cycle.hpp"
#include "solvers/odd_cycle/certifier.hpp"
#include "solvers/odd_cycle/greedy_cycles.hpp"
#include "solvers/odd_cycle/rounding.hpp"
#include "solvers/odd_cycle/separation.hpp"
#include "solvers/odd_cycle/sides.hpp"

namespace maxdpll::odd_cycle {
namespace {

// A branch is a variable's literal, or says that a binary clause's two variables differ. Those
// literals are numbered after the formula's own, and an edge's name is one of the two kinds.
template <class W>
class CycleSearch final : public Brancher<W> {
 public:
  explicit CycleSearch(Context<W>& context)
      : context_(context),
        formula_(context.formula),
        meter_(context.meter),
        sides_(formula_, meter_),
        separator_(meter_) {
    node_.graph = whole_graph();
    for (Var variable = 0; variable < formula_.variables; ++variable)
      node_.places.push_back(literal_of(variable + 1, true));
    node_.relaxation = Relaxation(node_.graph, meter_);
    node_.bound = 2 * Wide{formula_.constant};
    for (const Edge& edge : node_.graph.edges) node_.toll += edge.heft;
    node_.toll *= kFirstToll / node_.graph.nodes();
    if (context.path) node_.ties = certifier_.emplace(*context.path).first_ties(formula_);
    if (!context.shared.needs_proof) {
      step_ = node_.graph.granularity(meter_);
      anchor_ = node_.graph.constant;
    }
    Merger nothing(node_.graph.nodes());
    reduce(nothing);
    first_reduced_share_ = 1.0 * contractions_ / std::max(formula_.variables, 1);
    if (!is_closed() && !context.shared.needs_proof)
      greedy_.emplace(node_.graph, *adjacency_, meter_);
  }

  int own_variables() const override { return formula_.clauses.size(); }

  double reduced_share() const override { return first_reduced_share_; }

  bool is_true(Lit literal, const Model& model) const override {
    if (var_of(literal) < formula_.variables) return holds(model, literal);
    const Span<Lit> clause = formula_.clauses[var_of(literal) - formula_.variables];
    return (model[var_of(clause[0])] != model[var_of(clause.end()[-1])]) == is_positive(literal);
  }

  Lit in_proof(Lit branch) override {
    const auto [a, b] = ends_of(var_of(branch));
    return certifier_->equality(node_.ties, a, b ^ is_positive(branch));
  }

  // Before a cube is known, only rules that keep every optimum are safe.
  typename Brancher<W>::Setup set_up() override {
    if (greedy_) {
      const bool has_more = greedy_->advance(kGreedyStep);
      node_.bound = std::max(node_.bound, greedy_->bound());
      greedy_ticks_ += kGreedyStep;
      if (!has_more || greedy_ticks_ > kGreedyPerEdge * count_of(node_.graph.edges))
        greedy_.reset();
      return {lower_bound(), false};
    }
    const bool is_done = is_closed() || !take_round(kRootPatience);
    if (is_done) kept_.push_back({0, node_});
    return {lower_bound(), is_done};
  }

  void descend(Span<Lit> literals) override {
    if (certifier_) certifier_->differences.open_level();
    level_starts_.push_back(count_of(path_));
    path_.insert(path_.end(), literals.begin(), literals.end());
  }

  Verdict<W> examine() override {
    node_ = kept_.back().node;
    meter_.spend(node_.bytes() / 4);
    if (is_closed()) return Verdict<W>::closed();
    Merger merger(node_.graph.nodes());
    for (int i = kept_.back().decided; i < count_of(path_); ++i) {
      const auto [a, b] = ends_of(var_of(path_[i]));
      merger.merge(a, b ^ is_positive(path_[i]));
    }
    history_.clear();
    node_.toll /= kTollDecay;
    reduce(merger);
    while (!is_closed() && take_round(kPatience)) continue;
    if (is_closed()) return Verdict<W>::closed();
    // A proof's decision is about the graph that it was made in.
    if (kept_.size() * node_.bytes() < kMostKeptBytes || certifier_)
      kept_.push_back({count_of(path_), node_, count_of(level_starts_)});
    return {lower_bound(), repair_ != kNoLit ? repair_ : select_edge()};
  }

  void ascend() override {
    if (kept_.back().level == count_of(level_starts_)) kept_.pop_back();
    path_.resize(level_starts_.back());
    level_starts_.pop_back();
    if (certifier_) certifier_->differences.close_level();
  }

  void report(Stats& stats) const override {
    stats["cycle_rounds"] += rounds_;
    stats["cycles"] += cycles_;
    stats["contractions"] += contractions_;
  }

 private:
  struct Node {
    SignedGraph graph;
    Relaxation relaxation;
    std::vector<Lit> places;  // for each variable, the literal of a node that has its value
    Wide bound = 0;           // on the graph's value
    W beside = 0;             // what the side constraints cost at least
    double toll = 0;
    Ties ties;

    std::size_t bytes() const {
      return sizeof(Edge) * graph.edges.size() + relaxation.bytes() + 4 * places.size();
    }
  };
  struct Kept {
    int decided;  // how much of the path is in force
    Node node;
    int level = 0;
  };

  // Twice the cost of (a ∨ b, w) is w for each of a and b that is false, w if they are equal, and
  // -w.
  SignedGraph whole_graph() {
    SignedGraph graph(formula_.variables + 1);
    graph.constant = 2 * Wide{formula_.constant};
    for (int index = 0; index < formula_.clauses.size(); ++index) {
      const Span<Lit> clause = formula_.clauses[index];
      meter_.spend(30);
      if (formula_.is_hard(index) || clause.size() > 2) continue;
      const Wide weight = formula_.weights[index];
      for (Lit literal : clause)
        graph.prefer_equal(0, literal + 2, clause.size() == 1 ? 2 * weight : weight,
                           var_of(literal));
      if (clause.size() == 1) continue;
      graph.prefer_equal(clause[0] + 2, negated(clause[1] + 2), weight, formula_.variables + index);
      graph.constant -= weight;
    }
    for (Var variable : sides_.variables()) graph.is_pinned[0] = graph.is_pinned[variable + 1] = 1;
    Merger nothing(graph.nodes());
    graph.contract(nothing, meter_);
    const auto is_idle = [](const Edge& edge) { return edge.cost == 0; };
    graph.edges.erase(std::remove_if(graph.edges.begin(), graph.edges.end(), is_idle),
                      graph.edges.end());
    for (Edge& edge : graph.edges) edge.heft = static_cast<float>(magnitude(edge.cost));
    return graph;
  }

  // The literals of nodes that differ if the named variable is true.
  std::pair<Lit, Lit> ends_of(int name) const {
    if (name < formula_.variables) return {negated(0), node_.places[name]};
    const Span<Lit> clause = formula_.clauses[name - formula_.variables];
    return {node_.places[var_of(clause[0])], node_.places[var_of(clause[clause.size() - 1])]};
  }

  // The largest value of the graph that is of interest.
  Wide limit() {
    const Wide most = 2 * (Wide{context_.top()} - 1 - node_.beside);
    return anchor_ + step_ * floor_quotient(most - anchor_, step_);
  }
  // A proof keeps no old bound, so there only `closes` goes by one.
  bool is_closed() { return node_.beside == kHard<W> || (!certifier_ && node_.bound > limit()); }
  W cost_from(Wide bound) const {
    return static_cast<W>((anchor_ - step_ * floor_quotient(anchor_ - bound, step_)) / 2) +
           node_.beside;
  }
  W lower_bound() { return is_closed() ? kHard<W> : cost_from(node_.bound); }

  bool closes(const Certificate& certificate) {
    if (certifier_ && certificate.whole_bound() > limit()) {
      log(certificate, true, false);
      node_.beside = kHard<W>;
    }
    return is_closed();
  }

  // It comes before the cycles change.
  void log(const Certificate& certificate, bool prunes, bool is_last) {
    proof::Proof& proof = context_.path->proof;
    const W cost = cost_from(certificate.whole_bound());
    const bool is_due =
        is_last || rounds_ > shown_round_ + shown_round_ / params::proof::kRoundsPerShownBound;
    const bool is_shown = path_.empty() && cost > proof.bound() && (prunes || is_due);
    if (!prunes && !is_shown) return;
    const proof::Id bound =
        certifier_->derive(node_.ties, node_.graph, node_.relaxation.cycles(), certificate);
    if (prunes) certifier_->compare(bound, certificate, context_.top());
    if (!is_shown) return proof.erase(bound);
    certifier_->show(bound, certificate, cost);
    shown_round_ = rounds_;
  }

  // Contracts what is merged, and what follows from it by the side constraints and by dominance.
  void reduce(Merger& merger) {
    SignedGraph& graph = node_.graph;
    followed_.clear();
    while (node_.beside != kHard<W> && !merger.is_contradicted()) {
      if (merger.merges() > 0) contract(merger);
      merger = Merger(graph.nodes());
      followed_.clear();
      node_.beside = sides_.propagate(node_.places, merger);
      if (merger.merges() > 0 || merger.is_contradicted()) continue;
      graph.follow_dominant_edges(!level_starts_.empty(), merger, followed_, meter_);
      if (!is_worth_contracting(merger)) break;
      if (context_.witness && !level_starts_.empty()) follow_in(*context_.witness);
    }
    if (merger.is_contradicted()) node_.beside = kHard<W>;
    if (merger.is_contradicted() && certifier_) certifier_->refute(node_.ties, merger);
    adjacency_.emplace(graph, meter_).put_heaviest_first(graph, meter_);
  }

  // Moves each node that follows an edge to the side that the edge wants.
  void follow_in(Model& witness) const {
    Model sides(node_.graph.nodes());
    for (Var variable = 0; variable < formula_.variables; ++variable)
      make_true(sides, node_.places[variable] ^ !witness[variable]);
    sides[0] = 1;
    for (bool has_moved = true; std::exchange(has_moved, false);) {
      for (const auto& [node, edge] : followed_) {
        if ((sides[edge->a] != sides[edge->b]) == (edge->cost < 0)) continue;
        sides[node] ^= 1;
        has_moved = true;
      }
    }
    for (Var variable = 0; variable < formula_.variables; ++variable)
      witness[variable] = holds(sides, node_.places[variable]) == sides[0];
  }

  bool is_worth_contracting(const Merger& merger) const {
    return kNodesPerMerge * merger.merges() >= node_.graph.nodes();
  }

  void contract(Merger& merger) {
    contractions_ += merger.merges();
    const std::vector<Edge> before = certifier_ ? node_.graph.edges : std::vector<Edge>();
    const Contraction moved = node_.graph.contract(merger, meter_);
    if (certifier_) certifier_->contract(node_.ties, before, merger, followed_, moved);
    node_.relaxation.follow(node_.graph, moved, meter_);
    for (Lit& place : node_.places) place = moved.nodes[var_of(place)] ^ (place & 1);
    meter_.spend(2 * node_.places.size());
  }

  // False once the node is closed, or `patience` times the recent gains would not close it.
  bool take_round(double patience) {
    ++rounds_;
    const Ticks began = meter_.spent();
    node_.relaxation.iterate(kSweepsPerRound, meter_);
    const Certificate certificate = node_.relaxation.certify(node_.graph, meter_);
    const Wide one = Wide{1} << certificate.fraction_bits;
    node_.bound = std::max(node_.bound, certificate.whole_bound());
    if (closes(certificate)) return false;
    const Model cut = rounded_cut(node_.graph, node_.relaxation, certificate, meter_);
    try_cut(cut);
    if (closes(certificate) || (repair_ != kNoLit && !level_starts_.empty())) return false;

    const Wide room = limit() * one - certificate.bound;
    const double gap = static_cast<double>(room) / static_cast<double>(one);
    const Ticks ticks = meter_.spent() - began;
    const bool is_rising = note_bound(
        static_cast<double>(certificate.bound) / static_cast<double>(one), gap / patience);
    Merger decided = decided_by(certificate, room);
    const bool contracts = decided.is_contradicted() || is_worth_contracting(decided);
    if (certifier_) log(certificate, contracts, !is_rising);
    add_cycles(cut, gap, ticks);
    if (contracts) reduce(decided);
    return contracts || (is_rising && !node_.graph.edges.empty());
  }

  // Whether the node's recent rounds have gained so much.
  bool note_bound(double bound, double wanted) {
    history_.push_back(history_.empty() ? bound : std::max(bound, history_.back()));
    const int rounds = count_of(history_);
    const int window =
        std::max(level_starts_.empty() ? kFewestRootRounds : 1, rounds / kInverseRecentShare);
    // The root's bound is the whole search's, so it counts even where it will close nothing.
    if (level_starts_.empty())
      wanted = std::min(wanted, (history_.back() - history_[0]) / kInverseRootGain);
    return rounds <= window || history_.back() - history_[rounds - 1 - window] > wanted;
  }

  // The toll falls as cycles become scarce, down to what could not matter beside the gap.
  void add_cycles(const Model& cut, double gap, Ticks ticks) {
    const double least_toll =
        std::min((gap + 1) / (kInverseLeastToll * node_.graph.nodes()), node_.toll);
    if (node_.relaxation.cycles().size() < node_.graph.nodes() / kNodesPerScarceCycle)
      ticks *= kScarceFactor;
    ClauseList cycles;
    for (bool is_barren = true; is_barren;) {
      const bool may_fall = node_.toll > least_toll;
      const double yield =
          separator_.separate(node_.graph, *adjacency_, node_.relaxation, cut,
                              {node_.toll, ticks + kLeastSeparation, may_fall}, cycles);
      if (yield < kFairYield) node_.toll = std::max(kTollDecay * node_.toll, least_toll);
      is_barren = may_fall && yield < kBarrenYield;
    }
    if (node_.relaxation.cycles().literals().size() > kMostLiterals) cycles = {};
    cycles_ += cycles.size();
    node_.relaxation.renew(cycles, meter_);
  }

  // An edge is decided if going against its reduced cost would take more than the room.
  Merger decided_by(const Certificate& certificate, Wide room) {
    const std::vector<Edge>& edges = node_.graph.edges;
    Merger merger(node_.graph.nodes());
    for (int edge = 0; edge < count_of(edges); ++edge)
      if (const Wide cost = certificate.reduced[edge]; magnitude(cost) > room)
        edges[edge].decide(cost < 0, merger);
    meter_.spend(4 * edges.size());
    return merger;
  }

  // If it is good enough but for a side constraint, no bound will close the node.
  void try_cut(Model cut) {
    repair_ = kNoLit;
    odd_cycle::descend(node_.graph, *adjacency_, cut, meter_);
    if (level_starts_.empty()) cross_with_best(cut);
    meter_.spend(3 * node_.graph.edges.size());
    const Wide value = node_.graph.value(cut);
    if (value > limit()) return;
    Model model;
    for (Lit place : node_.places) model.push_back(holds(cut, place));
    context_.offer(model);
    if (value <= limit()) repair_ = sides_.repair(node_.places, model);
  }

  void cross_with_best(Model& cut) {
    const std::optional<Model> best = context_.shared.best();
    if (!best || !sides_.variables().empty()) return;
    Model known(node_.graph.nodes());
    for (Var variable = 0; variable < count_of(*best); ++variable)
      make_true(known, node_.places[variable] ^ !(*best)[variable]);
    known[0] = 1;
    known = crossed(node_.graph, known, cut, meter_);
    if (node_.graph.value(known) < node_.graph.value(cut)) cut = std::move(known);
  }

  // A heavy edge that is far from decided, among others that are.
  Lit select_edge() {
    const Relaxation& relaxation = node_.relaxation;
    const std::vector<Edge>& edges = node_.graph.edges;
    std::vector<double> loads(node_.graph.nodes());
    for (int edge = 0; edge < count_of(edges); ++edge) {
      const double load = edges[edge].heft * (0.5 - std::abs(relaxation.lean(edge)));
      loads[edges[edge].a] += load;
      loads[edges[edge].b] += load;
    }
    int best = 0;
    double best_score = -1;
    for (int edge = 0; edge < count_of(edges); ++edge) {
      const double score = (kOpennessCeiling - std::abs(relaxation.lean(edge))) * edges[edge].heft *
                           std::sqrt(1e-9 + loads[edges[edge].a] * loads[edges[edge].b]);
      if (score > best_score) best_score = score, best = edge;
    }
    meter_.spend(10 * edges.size());
    const auto [a, b] = ends_of(edges.at(best).name);
    return literal_of(edges[best].name,
                      (relaxation.lean(best) > 0) == (is_positive(a) == is_positive(b)));
  }

  Context<W>& context_;
  const Formula<W>& formula_;
  Meter& meter_;
  Sides<W> sides_;
  Separator separator_;
  Wide anchor_ = 0, step_ = 2;  // every value is the first, plus a multiple of the second
  Node node_;
  std::optional<Certifier> certifier_;
  std::uint64_t shown_round_ = 0;
  std::optional<Adjacency> adjacency_;  // of its graph, the heaviest edges first
  std::vector<double> history_;         // its best bound after each round
  std::optional<GreedyCycles> greedy_;
  Ticks greedy_ticks_ = 0;
  double first_reduced_share_ = 0;
  Lit repair_ = kNoLit;
  std::vector<Follower> followed_;
  std::deque<Kept> kept_;
  std::vector<Lit> path_;
  std::vector<int> level_starts_;
  std::uint64_t rounds_ = 0, cycles_ = 0, contractions_ = 0;
};

}  // namespace

template <class W>
bool fits(const Formula<W>& formula, Meter&) {
  return formula.size() + formula.variables < kMostLiterals &&
         Wide{formula.soft_weight()} + formula.constant < Wide{1} << (kMostCostBits - 3);
}

template <class W>
std::unique_ptr<Brancher<W>> make_search(Context<W>& context) {
  return std::make_unique<CycleSearch<W>>(context);
}

template bool fits(const Formula<Narrow>&, Meter&);
template bool fits(const Formula<Wide>&, Meter&);
template std::unique_ptr<Brancher<Narrow>> make_search(Context<Narrow>&);
template std::unique_ptr<Brancher<Wide>> make_search(Context<Wide>&);

}  // namespace maxdpll::odd_cycle
