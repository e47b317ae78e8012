// Shows that a circuit counts, by induction over its tree.
//
// Later nodes read a node's outputs only as premises, so fewer of them on is never worse. For each
// number of true inputs below a node, whichever they are, two lists of output sets are kept:
//  - `needed`: any values that satisfy the clauses below have one of these sets on;
//  - `enough`: for each of these, some such values have no other output on.
// So the clauses say "at most k" if the root has a set that is enough for k, and none for k + 1.
#include <algorithm>
#include <array>
#include <memory>

#include "params/presolve.hpp"
#include "presolve/counter_log.hpp"

namespace maxdpll::presolve {
namespace {

// As a deadline it lifts the other limits too, for restoring a model must not fail.
constexpr Ticks kNever = Ticks{1} << 60;

using Chosen = std::array<int, Circuit::kMostChildren>;  // one of each child's states

struct State {
  std::vector<Var> outputs;  // those that are on, sorted
  std::vector<Var> wires;    // the node's own that are on
  Chosen chosen;
};
using States = std::vector<State>;
using Choices = std::vector<const States*>;  // for each child

struct TooHard {};

class Evaluator {
 public:
  Evaluator(const Circuit& circuit, Meter& meter, Ticks deadline)
      : circuit_(circuit), meter_(meter), deadline_(deadline), is_on_(circuit.on.size()) {}

  // The least states of every node, for these values of the inputs.
  std::vector<States> evaluate(const std::vector<std::uint8_t>& inputs) {
    std::vector<States> states(circuit_.nodes.size());
    for (int index = 0; index < count_of(states); ++index) {
      const Circuit::Node& node = circuit_.nodes[index];
      Choices choices;
      for (int child : node.children) choices.push_back(&states[child]);
      states[index] =
          node.children.empty() ? of_input(index, inputs[index]) : outcomes(node, choices);
    }
    return states;
  }

  bool counts_to(int most, Findings* findings) {
    if (findings) findings->resize(circuit_.nodes.size());
    std::vector<Summary> summaries(circuit_.nodes.size());
    for (int index = 0; index < count_of(summaries); ++index) {
      const Circuit::Node& node = circuit_.nodes[index];
      Summary& summary = summaries[index];
      // With fewer true inputs here, not even all the others would pass the bound.
      const int fewest = std::max(0, most - (circuit_.nodes.back().inputs - node.inputs));
      summary.resize(std::min(node.inputs, most + 1) + 1);
      for (int count = fewest; count < count_of(summary); ++count) {
        finding_ = findings ? &(*findings)[index][count] : nullptr;
        case_ = {};
        if (node.children.empty()) {
          summary[count].needed = summary[count].enough = of_input(index, count > 0);
        } else {
          std::vector<const Entry*> split;
          combine(node, summaries, count, split, summary[count]);
        }
        summary[count].is_known = true;
        if (!finding_) continue;
        for (const State& state : summary[count].needed) finding_->states.push_back(state.outputs);
      }
      for (int child : node.children) summaries[child] = {};
    }
    return !summaries.back()[most].enough.empty() && summaries.back()[most + 1].needed.empty();
  }

 private:
  struct Entry {
    States needed, enough;
    bool is_known = false;
    bool is_exact = true;  // the two lists are the same
  };
  using Summary = std::vector<Entry>;  // by the number of true inputs

  // Goes through every way to share `left` true inputs among the children not yet in `split`.
  void combine(const Circuit::Node& node, const std::vector<Summary>& summaries, int left,
               std::vector<const Entry*>& split, Entry& entry) {
    if (split.size() == node.children.size()) return absorb(node, split, entry);
    const Summary& summary = summaries[node.children[split.size()]];
    const bool is_last = split.size() + 1 == node.children.size();
    for (int count = is_last ? left : 0; count <= left && count < count_of(summary); ++count) {
      meter_.spend(5);
      if (!summary[count].is_known) continue;
      case_.counts[split.size()] = count;
      split.push_back(&summary[count]);
      combine(node, summaries, left - count, split, entry);
      split.pop_back();
    }
  }

  void absorb(const Circuit::Node& node, const std::vector<const Entry*>& split, Entry& entry) {
    Choices needed, enough;
    bool is_exact = true;
    for (const Entry* child : split) {
      needed.push_back(&child->needed);
      enough.push_back(&child->enough);
      is_exact &= child->is_exact;
    }
    const States least = outcomes(node, needed);
    Finding* const finding = std::exchange(finding_, nullptr);
    const States reached = is_exact ? least : outcomes(node, enough);
    finding_ = finding;
    for (const State& state : least) keep_least(entry.needed, state);
    if (!std::exchange(entry.is_known, true)) entry.enough = reached;
    // A set stays enough if this split can do with it too.
    const auto is_too_small = [&](const State& state) {
      return std::none_of(reached.begin(), reached.end(),
                          [&](const State& other) { return is_within(other, state); });
    };
    entry.enough.erase(std::remove_if(entry.enough.begin(), entry.enough.end(), is_too_small),
                       entry.enough.end());
    entry.is_exact = std::equal(
        entry.needed.begin(), entry.needed.end(), entry.enough.begin(), entry.enough.end(),
        [](const State& a, const State& b) { return a.outputs == b.outputs; });
  }

  States of_input(int input, bool is_true) {
    States states;
    is_on_[input] = is_true;
    const Circuit::Node& node = circuit_.nodes[input];
    close(node, {}, states);
    is_on_[input] = 0;
    return states;
  }

  // Over every choice of a state for each child, which `chosen` counts through.
  States outcomes(const Circuit::Node& node, const Choices& choices) {
    States states;
    const auto is_empty = [](const States* each) { return each->empty(); };
    if (std::any_of(choices.begin(), choices.end(), is_empty)) return states;
    Chosen chosen{};
    const auto set_outputs = [&](bool is_on) {
      for (std::size_t child = 0; child < choices.size(); ++child)
        for (Var wire : (*choices[child])[chosen.at(child)].outputs) is_on_[wire] = is_on;
    };
    for (std::size_t child = 0; child < choices.size();) {
      case_.states = chosen;
      set_outputs(true);
      close(node, chosen, states);
      set_outputs(false);
      for (child = 0; child < choices.size() && ++chosen.at(child) == count_of(*choices[child]);
           ++child) {
        chosen[child] = 0;
        case_.states[child] = Finding::kAny;
        if (choices[child]->size() > 1) note_case();
      }
    }
    return states;
  }

  // Adds each least way to satisfy the node's clauses by turning more of its wires on.
  void close(const Circuit::Node& node, const Chosen& chosen, States& states, int depth = 0) {
    if (meter_.spent() > deadline_ || (depth > kDeepestClosure && deadline_ < kNever))
      throw TooHard{};
    const std::size_t before = turned_on_.size();
    if (const int open = force(node); open == kSatisfied) {
      State state{{}, {}, chosen};
      const auto is_on = [&](Var wire) { return is_on_[wire]; };
      std::copy_if(node.outputs.begin(), node.outputs.end(), std::back_inserter(state.outputs),
                   is_on);
      std::sort(state.outputs.begin(), state.outputs.end());
      state.wires = turned_on_;
      keep_least(states, state);
    } else if (open != kBroken) {
      for (Lit literal : node.clauses[open]) {
        if (!is_positive(literal)) continue;
        const std::size_t undecided = turned_on_.size();
        turn_on(var_of(literal));
        case_.wires.push_back(var_of(literal));
        close(node, chosen, states, depth + 1);
        case_.wires.pop_back();
        turn_off_from(undecided);
      }
    }
    turn_off_from(before);
    note_case();
  }

  void note_case() {
    if (finding_) finding_->cases.push_back(case_);
  }

  // Turns on what false clauses force. Returns a false clause that leaves a choice, or else
  // kSatisfied or kBroken.
  int force(const Circuit::Node& node) {
    for (;;) {
      const std::size_t before = turned_on_.size();
      int open = kSatisfied;
      meter_.spend(200 + 2 * node.clauses.literals().size());
      if (meter_.spent() > deadline_) throw TooHard{};
      for (int clause = 0; clause < node.clauses.size(); ++clause) {
        const Span<Lit> literals = node.clauses[clause];
        if (std::any_of(literals.begin(), literals.end(),
                        [&](Lit each) { return holds(is_on_, each); }))
          continue;
        const auto ways = std::count_if(literals.begin(), literals.end(), is_positive);
        if (ways == 0) return kBroken;
        if (ways == 1)
          turn_on(var_of(*std::find_if(literals.begin(), literals.end(), is_positive)));
        open = clause;
      }
      if (turned_on_.size() == before) return open;
    }
  }

  void turn_on(Var wire) {
    is_on_[wire] = 1;
    turned_on_.push_back(wire);
  }
  void turn_off_from(std::size_t size) {
    for (; turned_on_.size() > size; turned_on_.pop_back()) is_on_[turned_on_.back()] = 0;
  }

  bool is_within(const State& a, const State& b) {
    meter_.spend(5 + a.outputs.size());
    return std::includes(b.outputs.begin(), b.outputs.end(), a.outputs.begin(), a.outputs.end());
  }

  void keep_least(States& states, const State& state) {
    if (std::any_of(states.begin(), states.end(),
                    [&](const State& old) { return is_within(old, state); }))
      return;
    const auto is_beaten = [&](const State& old) { return is_within(state, old); };
    states.erase(std::remove_if(states.begin(), states.end(), is_beaten), states.end());
    states.push_back(state);
    if (count_of(states) > kMostCounterStates && deadline_ < kNever) throw TooHard{};
  }

  static constexpr int kSatisfied = -1, kBroken = -2;

  const Circuit& circuit_;
  Meter& meter_;
  const Ticks deadline_;
  Finding* finding_ = nullptr;  // for a proof
  Finding::Case case_{};
  Model is_on_;
  std::vector<Var> turned_on_;
};

void complete(const Circuit& circuit, Model& model) {
  const int inputs = circuit.nodes.back().inputs;
  std::vector<std::uint8_t> values;
  for (Var input = 0; input < inputs; ++input) values.push_back(holds(model, circuit.on[input]));
  Meter unwatched;
  const std::vector<States> states = Evaluator(circuit, unwatched, kNever).evaluate(values);
  if (states.back().empty()) throw std::logic_error("a counter was restored wrongly");
  for (Var wire = inputs; wire < count_of(model); ++wire)
    make_true(model, negated(circuit.on[wire]));
  std::vector<int> chosen(states.size());
  for (int index = count_of(states); index-- > 0;) {
    const State& state = states[index][chosen[index]];
    const std::vector<int>& children = circuit.nodes[index].children;
    for (Var wire : state.wires) make_true(model, circuit.on[wire]);
    for (std::size_t i = 0; i < children.size(); ++i) chosen[children[i]] = state.chosen[i];
  }
}

std::optional<Cardinality> counted(const Block& block, Signs signs, Ticks deadline, Meter& meter) {
  std::optional<Circuit> circuit = as_circuit(block, signs, deadline, meter);
  if (!circuit) return std::nullopt;
  try {
    Evaluator evaluator(*circuit, meter, deadline);
    const auto allows = [&](int count) {
      std::vector<std::uint8_t> inputs(block.inputs);
      std::fill_n(inputs.begin(), count, 1);
      return !evaluator.evaluate(inputs).back().empty();
    };
    // The only bound that it can be is found on the first inputs, by doubling and bisection.
    int most = 1, too_many = 2;
    for (; too_many < block.inputs && allows(too_many); too_many *= 2) most = too_many;
    for (too_many = std::min(too_many, block.inputs); most + 1 < too_many;) {
      const int middle = (most + too_many) / 2;
      (allows(middle) ? most : too_many) = middle;
    }
    if (block.needs_proof && !is_short_enough_to_log(*circuit, most)) return std::nullopt;
    Findings findings;
    if (!evaluator.counts_to(most, block.needs_proof ? &findings : nullptr)) return std::nullopt;
    const std::vector<Lit> literals(circuit->on.begin(), circuit->on.begin() + block.inputs);
    const auto kept = std::make_shared<const Circuit>(std::move(*circuit));
    return Cardinality{literals, most, false, [kept](Model& model) { complete(*kept, model); },
                       [kept, most, found = std::move(findings)](Log& log, Span<Var> variables) {
                         log_counter(log, variables, *kept, found, most);
                       }};
  } catch (const TooHard&) {
    return std::nullopt;
  }
}

}  // namespace

std::optional<Cardinality> as_counter(const Block& block, Ticks effort, Meter& meter) {
  const Ticks deadline = meter.spent() + effort;
  std::optional<Cardinality> found = counted(block, Signs::kPositive, deadline, meter);
  return found ? found : counted(block, Signs::kAny, deadline, meter);
}

}  // namespace maxdpll::presolve
