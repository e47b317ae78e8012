// Branch and bound on bitsets. A node lists the vertices that colouring cannot rule out, and
// branches on the last. The side that leaves it out goes on with the same list.
#include <deque>

#include "params/clique.hpp"
#include "solvers/clique/certifier.hpp"
#include "solvers/clique/clique.hpp"
#include "solvers/clique/colour_bound.hpp"
#include "solvers/clique/graph.hpp"
#include "solvers/clique/sides.hpp"
#include "util/simd.hpp"

namespace maxdpll::clique {
namespace {

template <class W>
class Colouring final : public Brancher<W> {
 public:
  explicit Colouring(Context<W>& context)
      : context_(context),
        graph_(context.formula, context.meter),
        builder_(context.meter),
        palette_(graph_.size()),
        subgraphs_(2) {
    Subgraph<W>& whole = subgraphs_[0];
    whole.neighbours = graph_.matrix();
    for (int vertex = 0; vertex < graph_.size(); ++vertex) {
      whole.vertices.push_back(vertex);
      whole.weights.push_back(graph_.weight(vertex));
    }
    if (graph_.has_sides())
      sides_.emplace(context.formula, graph_, whole.neighbours, context.meter);
    if (context.path) certifier_.emplace(*context.path, graph_, whole.neighbours, palette_);
    palette_.keeps_receipts = certifier_.has_value();
  }

  void descend(Span<Lit> literals) override {
    if (++depth_ == count_of(nodes_)) nodes_.emplace_back();
    Node& node = nodes_[depth_];
    if (sides_ && !sides_->descend(literals)) {
      node.cost = kHard<W>;
      return;
    }
    if (depth_ == 0) return start(node, sides_ ? sides_->assigned() : literals);
    const Node& parent = nodes_[depth_ - 1];
    node = parent;
    chosen_.resize(node.chosen);
    context_.meter.spend(60 + node.candidates.size());
    if (sides_) {
      follow_sides(node);
    } else if (graph_.chooses(literals[0])) {
      choose(node, parent.branch);
      if (certifier_) certifier_->choose(chosen_.back());
      node.is_split = node.is_outermost = false;
    } else {
      erase(node.candidates.data(), parent.branch);
      erase(node.branches.data(), parent.branch);
    }
  }

  Verdict<W> examine() override {
    Node& node = nodes_[depth_];
    if (node.cost == kHard<W>) return Verdict<W>::closed();
    if (const Lit repair = improve(node); repair != kNoLit) return {0, repair};
    if (node.is_split && node.top == context_.top() && !node.is_outermost) return branch(node, 0);
    return bound_and_branch(node);
  }

  void ascend() override {
    --depth_;
    if (sides_) sides_->ascend();
  }

  void report(Stats& stats) const override {
    stats["colourings"] += colourings_;
    stats["colour_conflicts"] += palette_.conflicts;
    stats["reorderings"] += reorderings_;
  }

 private:
  struct Node {
    int subgraph;  // whose numbers the bitsets and `branch` use
    Bits candidates, branches;
    int branch;
    int chosen;  // how much of `chosen_` is this node's
    W cost;      // of choosing no more, or kHard<W> after a contradiction
    W top;       // when `branches` was found
    bool is_split;
    bool is_outermost;    // only exclusions lead here, so its bound is the whole search's
    proof::Id bound = 0;  // that it is closed once no branch is left
  };

  const Subgraph<W>& subgraph_of(const Node& node) const { return subgraphs_[node.subgraph]; }

  void start(Node& node, Span<Lit> cube) {
    node.cost = kHard<W>;
    const std::optional<Remainder<W>> left = graph_.remainder(cube);
    if (!left) return;
    if (certifier_) certifier_->start(*left);
    chosen_ = left->chosen;
    node = {0, Bits(subgraphs_[0].words()), {}, 0, count_of(chosen_), left->cost, 0, false, true};
    for (int vertex : left->open) insert(node.candidates.data(), vertex);
    reorder(node);
    builder_.prefer_partition(subgraphs_[node.subgraph]);
  }

  void reorder(Node& node) {
    ++reorderings_;
    if (node.subgraph + 1 == count_of(subgraphs_)) subgraphs_.emplace_back();
    Subgraph<W>& part = subgraphs_[node.subgraph + 1];
    builder_.build(subgraph_of(node), node.candidates.data(), part);
    ++node.subgraph;
    fill_first(node.candidates, part.size(), part.words());
    node.branches.resize(part.words());
  }

  void choose(Node& node, int vertex) {
    const Subgraph<W>& part = subgraph_of(node);
    chosen_.push_back(part.vertices[vertex]);
    ++node.chosen;
    node.cost -= part.weights[vertex];
    erase(node.candidates.data(), vertex);
    subtract(node.candidates.data(), part.neighbours[vertex], part.words());
  }

  // Takes in all that the level's literal has led to.
  void follow_sides(Node& node) {
    for (Lit literal : sides_->newly_assigned()) {
      if (!graph_.chooses(literal)) continue;
      chosen_.push_back(var_of(literal));
      ++node.chosen;
      node.cost -= graph_.weight(var_of(literal));
      node.is_split = node.is_outermost = false;
    }
    const Subgraph<W>& part = subgraph_of(node);
    for_each_member(node.candidates.data(), part.words(), [&](int vertex) {
      if (!sides_->is_free(part.vertices[vertex])) erase(node.candidates.data(), vertex);
    });
    intersect(node.branches.data(), node.candidates.data(), part.words());
    context_.meter.spend(2 * part.size());
  }

  // The bound needs the top to be no higher than the cost of choosing no more. If that choice
  // breaks a side constraint, this returns a literal to branch on instead.
  Lit improve(Node& node) {
    if (node.cost >= context_.top()) return kNoLit;
    if (!sides_) {
      complete_greedily(node);
      return kNoLit;
    }
    const Lit repair = sides_->repair();
    if (repair == kNoLit) context_.offer(graph_.model_of(chosen_));
    node.is_split = false;
    return repair;
  }

  void complete_greedily(Node node) {
    const int before = node.chosen, words = count_of(node.candidates);
    for (int vertex; (vertex = first_member(node.candidates.data(), words)) >= 0;)
      choose(node, vertex);
    context_.offer(graph_.model_of(chosen_));
    chosen_.resize(before);
  }

  // Chooses each vertex whose neighbours are few, exclude each other and weigh no more than it.
  void choose_simplicial(Node& node) {
    const Subgraph<W>& part = subgraph_of(node);
    const int words = part.words();
    Word* const candidates = node.candidates.data();
    for (int before = -1; before != node.chosen;) {
      before = node.chosen;
      for_each_member(candidates, words, [&](int vertex) {
        const Word* row = part.neighbours[vertex];
        const int degree = count_common(row, candidates, words);
        context_.meter.spend(4 + words);
        if (degree > 2 || !has(candidates, vertex)) return;
        bool is_best = true;
        int previous = -1;
        for_each_common(row, candidates, words, [&](int other) {
          is_best &= part.weights[other] <= part.weights[vertex];
          is_best &= previous < 0 || has(part.neighbours[other], previous);
          previous = other;
        });
        if (!is_best || (sides_ && !sides_->choose_if_apart(part.vertices[vertex]))) return;
        choose(node, vertex);
        if (context_.witness) swap_in(part.vertices[vertex], *context_.witness);
      });
    }
  }

  void swap_in(int vertex, Model& witness) {
    make_true(witness, graph_.choosing(vertex));
    for (int other : graph_.neighbours(vertex)) make_true(witness, negated(graph_.choosing(other)));
  }

  W split(Node& node, W budget) {
    ++colourings_;
    palette_.receipts.clear();
    const Subgraph<W>& part = subgraph_of(node);
    const auto with_words = [&](auto words) {
      return with_vectors<32>([&](auto) {
        const Word* const candidates = node.candidates.data();
        Word* const branches = node.branches.data();
        // A proof has no steps for unlocking.
        if (part.is_uniform && !context_.shared.needs_proof)
          return find_branches<UniformColours<W, words>>(part, palette_, context_.meter, candidates,
                                                         budget, branches);
        return find_branches<WeightedColours<W, words>>(part, palette_, context_.meter, candidates,
                                                        budget, branches);
      });
    };
    if constexpr (std::is_same_v<W, Narrow>) {
      if (part.words() == 1) return with_words(std::integral_constant<int, 1>{});
      if (part.words() == 2) return with_words(std::integral_constant<int, 2>{});
      if (part.words() == 3) return with_words(std::integral_constant<int, 3>{});
      if (part.words() == 4) return with_words(std::integral_constant<int, 4>{});
    }
    return with_words(std::integral_constant<int, 0>{});
  }

  // A new order costs as much as many nodes, so only a node with a large subtree gets one.
  bool deserves_reordering(const Node& node) const {
    const Subgraph<W>& part = subgraph_of(node);
    const int fewest_branches =
        part.is_uniform && !part.is_thin ? kBranchesToReorderUniform : kBranchesToReorder;
    return count_members(node.branches.data(), part.words()) >= fewest_branches &&
           count_members(node.candidates.data(), part.words()) <=
               kQuartersLeftToReorder * part.size() / 4;
  }

  Verdict<W> bound_and_branch(Node& node) {
    if (subgraph_of(node).is_sparse && !context_.shared.needs_proof)
      with_vectors<32>([&](auto) { choose_simplicial(node); });
    if (const Lit repair = improve(node); repair != kNoLit) return {0, repair};
    node.top = context_.top();
    node.is_split = true;
    const W bound = node.is_outermost ? node.cost - split(node, kHard<W>) : 0;
    if (certifier_ && depth_ == 0) {
      const proof::Id colours = add_up(node, 0);
      certifier_->path.proof.show(bound, [colours](proof::Sum& sum) { sum.add(colours); });
    }
    split(node, node.cost - node.top);
    if (deserves_reordering(node)) {
      reorder(node);
      split(node, node.cost - node.top);
    }
    if (certifier_) node.bound = add_up(node, certifier_->path.proof.below(node.top));
    return branch(node, bound);
  }

  proof::Id add_up(const Node& node, proof::Id more) {
    return certifier_->add_up(subgraph_of(node), node.candidates.data(), node.branches.data(),
                              more);
  }

  int busiest_branch(const Node& node) {
    const Subgraph<W>& part = subgraph_of(node);
    std::pair busiest(-1, -1);
    for_each_member(node.branches.data(), part.words(), [&](int vertex) {
      const int degree =
          count_common(part.neighbours[vertex], node.candidates.data(), part.words());
      busiest = std::max(busiest, {degree, vertex});
      context_.meter.spend(5 + part.words());
    });
    return busiest.second;
  }

  Verdict<W> branch(Node& node, W bound) {
    const Subgraph<W>& part = subgraph_of(node);
    node.branch = last_member(node.branches.data(), part.words());
    if (node.branch < 0) {
      if (certifier_) certifier_->path.hint(node.bound);
      return Verdict<W>::closed();
    }
    if (part.is_uniform && part.is_thin)
      with_vectors<32>([&](auto) { node.branch = busiest_branch(node); });
    // Each later branch has fewer candidates, and so less work.
    const int branches = count_members(node.branches.data(), part.words());
    return {bound, graph_.choosing(part.vertices[node.branch]), 2.0 / (branches + 1)};
  }

  Context<W>& context_;
  Graph<W> graph_;
  SubgraphBuilder<W> builder_;
  Palette<W> palette_;
  std::deque<Subgraph<W>> subgraphs_;  // each is part of the one before
  std::optional<Sides<W>> sides_;
  std::optional<Certifier<W>> certifier_;
  std::vector<Node> nodes_;
  int depth_ = -1;
  std::vector<int> chosen_;
  std::uint64_t colourings_ = 0, reorderings_ = 0;
};

}  // namespace

template <class W>
bool fits_colouring(const Formula<W>& formula, Meter&) {
  return formula.variables <= kMostColouredVertices;
}

template <class W>
std::unique_ptr<Brancher<W>> make_colouring(Context<W>& context) {
  return std::make_unique<Colouring<W>>(context);
}

template bool fits_colouring(const Formula<Narrow>&, Meter&);
template bool fits_colouring(const Formula<Wide>&, Meter&);
template std::unique_ptr<Brancher<Narrow>> make_colouring(Context<Narrow>&);
template std::unique_ptr<Brancher<Wide>> make_colouring(Context<Wide>&);

}  // namespace maxdpll::clique
