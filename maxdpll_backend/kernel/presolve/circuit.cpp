#include "presolve/circuit.hpp"

#include <algorithm>
#include <queue>
#include <tuple>

#include "params/presolve.hpp"
#include "util/disjoint_sets.hpp"

namespace maxdpll::presolve {
namespace {

// Grows subtrees from the inputs, the smallest first. A literal becomes a wire once every clause
// that holds it reads known wires and nothing else. A modulo totalizer's clauses force one of two
// wires, so when nothing is ready in that sense, one unknown other is allowed.
class CircuitFinder {
 public:
  CircuitFinder(const Block& block, Signs signs, Meter& meter)
      : block_(block),
        signs_(signs),
        meter_(meter),
        clauses_with_(block.clauses, block.variables, meter),
        subtrees_(block.inputs),
        root_of_(block.inputs),
        node_of_(block.variables, kNoNode),
        input_below_(block.variables),
        states_(block.clauses.size()) {
    circuit_.on.assign(block.variables, kNoLit);
    circuit_.nodes.resize(block.inputs);
    std::iota(root_of_.begin(), root_of_.end(), 0);
    first_input_ = root_of_;
    for (int clause = 0; clause < block.clauses.size(); ++clause)
      states_[clause].unknown = count_of(block.clauses[clause]);
    for (std::vector<int>& counts : unready_)
      for (Lit literal = 0; literal < 2 * block.variables; ++literal)
        counts.push_back(count_of(clauses_with_[literal]));
  }

  std::optional<Circuit> find(Ticks deadline) {
    for (Var input = 0; input < block_.inputs; ++input) {
      const bool is_negated = clauses_with_[literal_of(input, true)].empty();
      if (!is_negated && !clauses_with_[literal_of(input, false)].empty()) return std::nullopt;
      input_below_[input] = input;
    }
    for (Var input = 0; input < block_.inputs; ++input)
      add_wire(literal_of(input, clauses_with_[literal_of(input, true)].empty()), input);
    while (!steps_.empty()) {
      const Step step = steps_.top();
      steps_.pop();
      if (meter_.spent() > deadline || !take(step)) return std::nullopt;
    }
    if (!place_the_rest() || !list_outputs()) return std::nullopt;
    return std::move(circuit_);
  }

 private:
  static constexpr int kNoNode = -1;
  static constexpr bool kStrict = false, kLoose = true;

  // Of a clause.
  struct State {
    bool waits_for_a_node() const { return unknown == 0 && !is_placed; }

    int unknown = 0;  // literals that are no wires yet
    bool is_placed = false;
    bool reads_a_wire = false;
    // Whether it lets its last unknown literal become a wire, and either of its last two.
    bool is_ready[2] = {false, false};
  };
  enum class Rank { kWithinSubtree, kJoinsSubtrees, kInDoubt };
  // Makes a literal a wire, or places a clause whose wires are all known.
  struct Step {
    static Step making_wire(Lit on, bool loosely) { return {{}, 0, loosely, on, 0}; }
    static Step placing(int ready) { return {{}, 0, false, kNoLit, ready}; }
    bool makes_wire() const { return literal != kNoLit; }

    Rank rank;
    int inputs;  // below the wires that it reads
    bool is_loose;
    Lit literal;
    int clause;

    auto key() const { return std::tie(rank, inputs, is_loose, literal, clause); }
    bool operator<(const Step& other) const { return key() > other.key(); }
  };

  bool is_wire(Lit literal) const { return node_of_[var_of(literal)] != kNoNode; }

  // Those of the known wires in the step's clauses.
  const std::vector<int>& roots_of(const Step& step) {
    roots_.clear();
    for (int clause : step.makes_wire() ? clauses_with_[step.literal]
                                        : Span<int>(&step.clause, &step.clause + 1)) {
      for (Lit literal : block_.clauses[clause]) {
        meter_.spend(8);
        if (!is_wire(literal) || roots_.size() > Circuit::kMostChildren) continue;
        const int root = root_of_[subtrees_.find(input_below_[var_of(literal)])];
        if (std::count(roots_.begin(), roots_.end(), root) == 0) roots_.push_back(root);
      }
    }
    return roots_;
  }

  bool is_copy(Lit literal) const {
    const Span<int> clauses = clauses_with_[literal];
    return clauses.size() == 1 && block_.clauses[clauses[0]].size() == 2;
  }

  Step ranked(Step step) {
    const std::vector<int>& roots = roots_of(step);
    step.inputs = 0;
    for (int root : roots) step.inputs += circuit_.nodes[root].inputs;
    const bool is_in_loose_node = roots.size() == 1 && is_loose_[roots[0]];
    step.rank = roots.size() > 1 ? Rank::kJoinsSubtrees : Rank::kWithinSubtree;
    if (step.is_loose && !is_in_loose_node) step.rank = Rank::kInDoubt;
    // A mere copy of a wire is as likely to be a premise of another subtree, read backwards.
    if (signs_ == Signs::kAny && step.makes_wire() && is_copy(step.literal))
      step.rank = Rank::kInDoubt;
    return step;
  }

  void schedule(Step step) {
    if (signs_ == Signs::kPositive && step.makes_wire() && !is_positive(step.literal)) return;
    meter_.spend(80);
    step = ranked(step);
    // A clause alone joins no subtrees: it waits for a wire to do so, or for the root.
    if (step.makes_wire() || step.rank == Rank::kWithinSubtree) steps_.push(step);
  }

  bool take(const Step& step) {
    if (step.makes_wire() ? is_wire(step.literal) : states_[step.clause].is_placed) return true;
    if (const Step now = ranked(step); now < step) {
      steps_.push(now);
      return true;
    }
    if (roots_.size() > Circuit::kMostChildren) return false;
    const int node = roots_.size() > 1 ? join_roots(step.is_loose) : roots_[0];
    if (!step.makes_wire()) return place(step.clause, node);
    input_below_[var_of(step.literal)] = first_input_[node];
    add_wire(step.literal, node);
    return true;
  }

  // Waiting steps that read the children may now lie within one subtree, and so come first.
  int join_roots(bool is_loose) {
    const int node = count_of(circuit_.nodes);
    Circuit::Node joined;
    joined.children = roots_;
    joined.inputs = 0;
    for (int child : joined.children) {
      joined.inputs += circuit_.nodes[child].inputs;
      subtrees_.join(first_input_[child], first_input_[roots_[0]]);
    }
    first_input_.push_back(subtrees_.find(first_input_[roots_[0]]));
    root_of_[first_input_.back()] = node;
    is_loose_.push_back(is_loose);
    circuit_.nodes.push_back(std::move(joined));
    for (int child : circuit_.nodes[node].children)
      for (Var wire : circuit_.nodes[child].wires)
        for (int clause : clauses_with_[negated(circuit_.on[wire])]) reschedule(clause);
    return node;
  }

  void reschedule(int clause) {
    if (states_[clause].waits_for_a_node()) schedule(Step::placing(clause));
    for (Lit literal : block_.clauses[clause]) {
      meter_.spend(4);
      if (is_wire(literal) || unready_[kLoose][literal] > 0) continue;
      if (std::exchange(rescheduled_at_[literal], circuit_.nodes.size()) != circuit_.nodes.size())
        schedule(Step::making_wire(literal, unready_[kStrict][literal] > 0));
    }
  }

  void add_wire(Lit on, int node) {
    circuit_.on[var_of(on)] = on;
    node_of_[var_of(on)] = node;
    circuit_.nodes[node].wires.push_back(var_of(on));
    for (Lit literal : {on, negated(on)}) {
      for (int clause : clauses_with_[literal]) {
        State& state = states_[clause];
        state.reads_a_wire |= literal != on;
        meter_.spend(10);
        if (--state.unknown == 0) schedule(Step::placing(clause));
        for (const bool is_loose : {kStrict, kLoose}) {
          if (!state.reads_a_wire || state.unknown > 1 + is_loose) continue;
          if (std::exchange(state.is_ready[is_loose], true)) continue;
          for (Lit other : block_.clauses[clause])
            if (--unready_[is_loose][other] == 0 && !is_wire(other))
              schedule(Step::making_wire(other, is_loose));
        }
      }
    }
  }

  // The clauses that no wire has brought within one subtree make the root.
  bool place_the_rest() {
    if (std::count(node_of_.begin(), node_of_.end(), kNoNode) > 0) return false;
    roots_.clear();
    for (Var input = 0; input < block_.inputs; ++input)
      if (subtrees_.find(input) == input) roots_.push_back(root_of_[input]);
    if (roots_.size() > Circuit::kMostChildren) return false;
    const int root = roots_.size() > 1 ? join_roots(false) : roots_[0];
    for (int clause = 0; clause < block_.clauses.size(); ++clause)
      if (states_[clause].waits_for_a_node() && !place(clause, root)) return false;
    return true;
  }

  bool place(int clause, int node) {
    ClauseList& placed = circuit_.nodes[node].clauses;
    for (Lit literal : block_.clauses[clause]) {
      const Var wire = var_of(literal);
      if (literal == circuit_.on[wire] && node_of_[wire] != node) return false;
      placed.push_literal(literal_of(wire, literal == circuit_.on[wire]));
    }
    placed.end_clause();
    states_[clause].is_placed = true;
    return true;
  }

  bool list_outputs() {
    std::int64_t room = kOutputsPerVariable * std::int64_t{block_.variables};
    std::vector<int> last_reader(block_.variables);
    for (int node = 0; node < count_of(circuit_.nodes); ++node)
      for (Lit literal : circuit_.nodes[node].clauses.literals())
        last_reader[var_of(literal)] = node;
    for (int index = 0; index < count_of(circuit_.nodes); ++index) {
      Circuit::Node& node = circuit_.nodes[index];
      const auto pass_on = [&](const std::vector<Var>& wires) {
        meter_.spend(20 + 3 * wires.size());
        for (Var wire : wires)
          if (last_reader[wire] > index) node.outputs.push_back(wire);
      };
      pass_on(node.wires);
      for (int child : node.children) pass_on(circuit_.nodes[child].outputs);
      // Wires that pass through node after node would take quadratic space.
      if ((room -= count_of(node.outputs)) < 0) return false;
    }
    return true;
  }

  const Block& block_;
  const Signs signs_;
  Meter& meter_;
  const Occurrences clauses_with_;
  Circuit circuit_;
  DisjointSets subtrees_;     // of inputs
  std::vector<int> root_of_;  // each such set's node
  // For each node: one of its inputs, and whether a loose step made it.
  std::vector<Var> first_input_;
  std::vector<std::uint8_t> is_loose_ = std::vector<std::uint8_t>(block_.inputs);
  // For each wire: its node, and an input below that.
  std::vector<int> node_of_;
  std::vector<Var> input_below_;
  std::vector<State> states_;
  std::vector<int> unready_[2];  // of each literal's clauses, in the strict and the loose sense
  std::vector<std::size_t> rescheduled_at_ = std::vector<std::size_t>(2 * block_.variables);
  std::priority_queue<Step> steps_;
  std::vector<int> roots_;  // of the step that was ranked last
};

}  // namespace

std::optional<Circuit> as_circuit(const Block& block, Signs signs, Ticks deadline, Meter& meter) {
  return CircuitFinder(block, signs, meter).find(deadline);
}

}  // namespace maxdpll::presolve
