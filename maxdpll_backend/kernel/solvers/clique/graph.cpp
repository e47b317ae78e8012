#include "solvers/clique/graph.hpp"

#include <algorithm>

namespace maxdpll::clique {

template <class W>
Graph<W>::Graph(const Formula<W>& formula, Meter& meter)
    : formula_(formula),
      meter_(meter),
      wanted_(restricted_literals(formula, meter)),
      weights_(formula.variables),
      empty_cost_(formula.constant),
      pair_starts_(formula.variables + std::size_t{2}),
      cliques_(cliques_among(formula.groups)),
      cliques_with_(cliques_, formula.variables, meter),
      is_listed_(formula.variables) {
  sides_.rows.insert(sides_.rows.end(), formula.rows.begin(), formula.rows.end());
  for (int vertex = 0; vertex < size(); ++vertex)
    if (wanted_[vertex] == kNoLit) wanted_[vertex] = literal_of(vertex, true);
  for (int index = 0; index < formula.clauses.size(); ++index) {
    const Span<Lit> clause = formula.clauses[index];
    meter.spend(5);
    if (is_edge(formula, index, wanted_)) {
      for (Lit literal : clause) ++pair_starts_[var_of(literal) + 2];
    } else if (clause.size() > 1) {
      sides_.clauses.add(clause);
      sides_.weights.push_back(formula.weights[index]);
    } else if (formula.is_hard(index)) {
      required_.push_back(clause[0]);
    } else if (chooses(clause[0])) {
      weights_[var_of(clause[0])] += formula.weights[index];
      empty_cost_ += formula.weights[index];
    } else {
      weights_[var_of(clause[0])] -= formula.weights[index];
    }
  }
  for (std::size_t i = 2; i < pair_starts_.size(); ++i) pair_starts_[i] += pair_starts_[i - 1];
  paired_.resize(pair_starts_.back());
  for (int index = 0; index < formula.clauses.size(); ++index) {
    const Span<Lit> clause = formula.clauses[index];
    meter.spend(10);
    if (!is_edge(formula, index, wanted_)) continue;
    paired_[pair_starts_[var_of(clause[0]) + 1]++] = var_of(clause[1]);
    paired_[pair_starts_[var_of(clause[1]) + 1]++] = var_of(clause[0]);
  }
}

// The other groups join the side constraints.
template <class W>
ClauseList Graph<W>::cliques_among(const ClauseList& groups) {
  ClauseList cliques;
  for (int index = 0; index < groups.size(); ++index) {
    if (is_clique(groups[index], wanted_)) {
      cliques.add(groups[index]);
    } else {
      sides_.rows.push_back(Row::counting(groups[index], 1));
    }
  }
  return cliques;
}

template <class W>
Model Graph<W>::model_of(const std::vector<int>& chosen) const {
  Model model(size());
  for (Lit literal : wanted_) make_true(model, negated(literal));
  for (int vertex : chosen) make_true(model, wanted_[vertex]);
  return model;
}

template <class W>
std::optional<Remainder<W>> Graph<W>::remainder(Span<Lit> literals) const {
  if (formula_.constant >= kHard<W>) return std::nullopt;
  enum State : std::uint8_t { kOpen, kChosen, kBarred };
  std::vector<State> states(size(), kOpen);
  Remainder<W> left{{}, empty_cost_, {}};
  bool is_consistent = true;
  const auto bar = [&](int vertex) {
    is_consistent &= states[vertex] != kChosen;
    states[vertex] = kBarred;
  };
  const auto choose = [&](int vertex) {
    is_consistent &= states[vertex] != kBarred;
    if (states[vertex] != kOpen) return;
    states[vertex] = kChosen;
    left.chosen.push_back(vertex);
    left.cost -= weights_[vertex];
    for (auto i = pair_starts_[vertex]; i < pair_starts_[vertex + 1]; ++i) bar(paired_[i]);
    meter_.spend(10 + 2 * (pair_starts_[vertex + 1] - pair_starts_[vertex]));
    for (int group : cliques_with_[wanted_[vertex]]) {
      for (Lit other : cliques_[group])
        if (var_of(other) != vertex) bar(var_of(other));
      meter_.spend(2 * cliques_[group].size());
    }
  };
  for (Span<Lit> part : {Span<Lit>(required_), literals})
    for (Lit literal : part) chooses(literal) ? choose(var_of(literal)) : bar(var_of(literal));
  if (!is_consistent) return std::nullopt;
  for (int vertex = 0; vertex < size(); ++vertex)
    if (states[vertex] == kOpen && weights_[vertex] > 0) left.open.push_back(vertex);
  meter_.spend(100 + Ticks{4} * size());
  return left;
}

template <class W>
const std::vector<int>& Graph<W>::neighbours(int vertex) {
  listed_.assign(paired_.begin() + pair_starts_[vertex],
                 paired_.begin() + pair_starts_[vertex + 1]);
  meter_.spend(10 + listed_.size());
  const Span<int> groups = cliques_with_[wanted_[vertex]];
  if (groups.empty()) return listed_;
  is_listed_[vertex] = 1;
  for (int other : listed_) is_listed_[other] = 1;
  for (int group : groups) {
    for (Lit literal : cliques_[group])
      if (!std::exchange(is_listed_[var_of(literal)], 1)) listed_.push_back(var_of(literal));
    meter_.spend(4 * cliques_[group].size());
  }
  is_listed_[vertex] = 0;
  for (int other : listed_) is_listed_[other] = 0;
  return listed_;
}

template <class W>
BitMatrix Graph<W>::matrix() const {
  const int words = words_for(size());
  BitMatrix matrix;
  matrix.reset(size(), words);
  Bits members;
  for (int group = 0; group < cliques_.size(); ++group) {
    members.assign(words, 0);
    for (Lit literal : cliques_[group]) insert(members.data(), var_of(literal));
    for (Lit literal : cliques_[group]) {
      Word* row = matrix[var_of(literal)];
      for (int i = 0; i < words; ++i) row[i] |= members[i];
      meter_.spend(5 + words);
    }
  }
  for (int vertex = 0; vertex < size(); ++vertex) {
    for (auto i = pair_starts_[vertex]; i < pair_starts_[vertex + 1]; ++i)
      insert(matrix[vertex], paired_[i]);
    erase(matrix[vertex], vertex);
    meter_.spend(4 * words + 2 * (pair_starts_[vertex + 1] - pair_starts_[vertex]));
  }
  return matrix;
}

template class Graph<Narrow>;
template class Graph<Wide>;

}  // namespace maxdpll::clique
