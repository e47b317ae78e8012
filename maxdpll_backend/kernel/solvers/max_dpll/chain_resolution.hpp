// Chain resolution: a path in the implication graph from one unit clause to the negation of
// another gives the empty clause. Paths are found breadth first, from what changed.
#pragma once

#include "solvers/max_dpll/node.hpp"

namespace maxdpll::max_dpll {

template <class W>
class ChainResolution {
 public:
  explicit ChainResolution(Node<W>& node)
      : node_(node), reached_(2 * node.variables()), seen_on_path_(node.variables()) {}

  // Takes all starts and links off the agendas, or stops at the first chain that it resolves.
  bool resolve_one() {
    Changes& changes = node_.changes;
    first_search_ = searches_ + 1;
    while (!changes.chain_starts.empty() || !changes.chain_links.empty()) {
      if (changes.chain_starts.empty()) {
        follow_link(changes.chain_links.pop());
        continue;
      }
      const Lit start = changes.chain_starts.pop();
      if (!node_.is_free(start) || node_.unit(start) == 0 || !find_path(start)) continue;
      resolve_path();
      changes.chain_starts.push(start);
      return true;
    }
    return false;
  }

 private:
  // How a search reached a literal. Searches are numbered, so nothing has to be cleared.
  struct Arrival {
    std::uint64_t search = 0;
    Lit from = kNoLit;
    int clause = BinaryClauses::kAbsent;
  };

  bool is_end(Lit literal) const { return node_.unit(negated(literal)) > 0; }

  // A chain through (a ∨ b) needs a path from each of a and b to an end. By contraposition, the
  // negation of either end is where that chain starts.
  void follow_link(int clause) {
    if (!node_.is_open(clause)) return;
    const auto [a, b] = node_.binaries[clause];
    if (!find_path(a) || !find_path(b)) return;
    const Lit start = negated(path_.back());
    if (reached_[start].search >= first_search_) return;
    node_.changes.chain_starts.push(start);
    node_.changes.chain_links.push(clause);
  }

  // Literals that an earlier, failed search reached lead to no end, and are not entered again
  // until the formula changes.
  bool find_path(Lit start) {
    if (reached_[start].search >= first_search_) return false;
    reached_[start] = {++searches_, kNoLit, BinaryClauses::kAbsent};
    queue_.assign(1, start);
    if (is_end(start)) return succeed_at(start);
    for (std::size_t next = 0; next < queue_.size(); ++next) {
      const Lit from = queue_[next];
      node_.meter.spend(5 + 4 * node_.binaries.with(negated(from)).size());
      for (const auto [to, clause] : node_.binaries.with(negated(from))) {
        if (!node_.is_free(to) || reached_[to].search >= first_search_ || node_.binary(clause) == 0)
          continue;
        reached_[to] = {searches_, from, clause};
        queue_.push_back(to);
        if (is_end(to) && succeed_at(to)) return true;
      }
    }
    return false;
  }

  // The rule needs distinct variables along the path.
  bool succeed_at(Lit end) {
    ++paths_;
    path_.clear();
    for (Lit literal = end; literal != kNoLit; literal = reached_[literal].from) {
      if (seen_on_path_[var_of(literal)] == paths_) return false;
      seen_on_path_[var_of(literal)] = paths_;
      path_.push_back(literal);
    }
    std::reverse(path_.begin(), path_.end());
    // This search did not fail, so later ones may enter what it reached.
    for (Lit literal : queue_) reached_[literal].search = 0;
    return true;
  }

  // The rule is applied to the weight that the whole chain has in common, which leaves no unit
  // clauses stranded along it.
  void resolve_path() {
    W moved = std::min(node_.unit(path_.front()), node_.unit(negated(path_.back())));
    for (std::size_t i = 1; i < path_.size(); ++i)
      moved = std::min(moved, node_.binary(reached_[path_[i]].clause));
    node_.take_from_unit(path_.front(), moved);
    for (std::size_t i = 1; i < path_.size(); ++i) {
      node_.take_from_binary(reached_[path_[i]].clause, moved);
      node_.add_binary(path_[i - 1], negated(path_[i]), moved);
    }
    node_.take_from_unit(negated(path_.back()), moved);
    node_.add_empty(moved);
    if (node_.proof) node_.proof->resolve_chain(path_, moved);
  }

  Node<W>& node_;
  std::vector<Arrival> reached_;
  std::vector<std::uint64_t> seen_on_path_;  // the number of the last path through each variable
  std::vector<Lit> queue_, path_;
  std::uint64_t searches_ = 0, paths_ = 0;
  std::uint64_t first_search_ = 1;  // since the formula last changed
};

}  // namespace maxdpll::max_dpll
