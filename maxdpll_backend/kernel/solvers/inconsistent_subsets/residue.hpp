// What is left of a small formula at one node. Each level holds a copy, so nothing is undone.
#pragma once

#include <algorithm>
#include <cstring>

#include "formula/formula.hpp"
#include "proof/rewriting.hpp"
#include "solvers/inconsistent_subsets/propagator.hpp"

namespace maxdpll::inconsistent_subsets {

template <class W>
struct ShortClause {
  Triple literals;
  W weight;
};

template <class W>
struct Residue {
  // Chosen so that the sum over a clause tells untouched, shortened and satisfied apart.
  static constexpr std::uint8_t kFree = 0, kFalse = 1, kTrue = 4;

  bool is_free(Lit literal) const { return values[literal] == kFree; }
  void assign(Lit literal) {
    if (values[literal] == kFalse) lower = kHard<W>;
    if (!is_free(literal)) return;
    values[literal] = kTrue;
    values[negated(literal)] = kFalse;
  }

  W lower = 0;
  W probing_gain = kHard<W>;         // what probing added to the bound here, or a guess at that
  std::vector<std::uint8_t> values;  // of each literal, and kFree for the padding
  std::vector<Var> free;
  std::vector<W> units;
  std::vector<ShortClause<W>> clauses;  // only the first `count` are in use
  int count = 0;
  std::vector<int> long_clauses;  // positions in the formula; they join `clauses` as they shrink
};

// Brings a residue up to date with its assignment, with aggregation and neighbourhood resolution.
template <class W>
class Reducer {
 public:
  Reducer(const Formula<W>& formula, int most_clauses, proof::Rewriting* proof)
      : formula_(formula),
        proof_(proof),
        padding_(2 * formula.variables),
        binary_at_(static_cast<std::size_t>(padding_) * padding_),
        touched_(most_clauses + 1) {}

  Residue<W> root() {
    Residue<W> residue;
    residue.lower = formula_.constant;
    residue.values.resize(padding_ + 2);
    residue.units.resize(padding_);
    for (Var variable = 0; variable < formula_.variables; ++variable)
      residue.free.push_back(variable);
    for (int index = 0; index < formula_.clauses.size(); ++index)
      residue.long_clauses.push_back(index);
    return residue;
  }

  // `from` supplies the clauses, and may be `to`, which has everything else.
  void reduce(const Residue<W>& from, Residue<W>& to) {
    const int before = from.count;
    const std::size_t most = before + to.long_clauses.size() + 1;
    if (to.clauses.size() < most) to.clauses.resize(most);
    const std::uint8_t* const values = to.values.data();
    const ShortClause<W>* const source = from.clauses.data();
    ShortClause<W>* kept = to.clauses.data();
    ShortClause<W>* touched = touched_.data();
    for (int index = 0; index < before; ++index) {
      const ShortClause<W>& clause = source[index];
      const Lit a = clause.literals[0], b = clause.literals[1], c = clause.literals[2];
      const unsigned state = values[a] + values[b] + values[c] + (clause.weight == 0 ? 4 : 0);
      // As bytes: a copy by fields is read back whole, which stalls.
      std::memcpy(touched, &clause, sizeof clause);
      std::memmove(kept, &clause, sizeof clause);
      kept += state == 0;
      touched += state - 1 < 3;
    }
    to.count = static_cast<int>(kept - to.clauses.data());
    for (int index = 0; index < to.count; ++index) {
      const auto& [a, b, c] = to.clauses[index].literals;
      binary_at_[c == padding_ ? a * padding_ + b : 0] = static_cast<std::uint16_t>(index);
    }
    for (const ShortClause<W>* clause = touched_.data(); clause < touched; ++clause)
      add_free_part(to, clause->literals, clause->weight);
    shrink_long_clauses(to);
    settle_units(to);
  }

 private:
  void shrink_long_clauses(Residue<W>& residue) {
    std::size_t still_long = 0;
    for (int index : residue.long_clauses) {
      Triple literals = {};
      literals.fill(static_cast<std::uint16_t>(padding_));
      int free = 0;
      bool is_satisfied = false;
      for (Lit literal : formula_.clauses[index]) {
        is_satisfied |= residue.values[literal] == Residue<W>::kTrue;
        if (residue.is_free(literal) && free++ < 3) literals[free - 1] = literal;
      }
      if (is_satisfied) continue;
      if (free > 3) {
        residue.long_clauses[still_long++] = index;
      } else {
        if (proof_) {
          const Lit kept[] = {literals[0], literals[1], literals[2]};
          proof_->shorten(formula_.clauses[index], {kept, kept + free}, formula_.weights[index]);
        }
        add_free_part(residue, literals, formula_.weights[index]);
      }
    }
    residue.long_clauses.resize(still_long);
  }

  void add_free_part(Residue<W>& residue, const Triple& literals, W weight) {
    Lit free[3] = {};
    int length = 0;
    for (Lit literal : literals) {
      free[length] = literal;
      length += residue.is_free(literal) & (literal != padding_);
    }
    if (proof_) {
      const Lit all[] = {literals[0], literals[1], literals[2]};
      proof_->shorten({all, std::find(all, all + 3, padding_)}, {free, free + length}, weight);
    }
    if (length == 2) return add_binary(residue, free[0], free[1], weight);
    if (length == 3) {
      residue.clauses[residue.count++] = {literals, weight};
      return;
    }
    W& total = length == 1 ? residue.units[free[0]] : residue.lower;
    total = capped_sum(total, weight);
  }

  // The table is never cleared: an entry counts only if the clause that it points to matches.
  ShortClause<W>* find_binary(Residue<W>& residue, Lit a, Lit b) {
    const int index = binary_at_[a * padding_ + b];
    if (index >= residue.count) return nullptr;
    ShortClause<W>& found = residue.clauses[index];
    const auto& [x, y, z] = found.literals;
    return ((x == a) & (y == b) & (z == padding_)) ? &found : nullptr;
  }

  void add_binary(Residue<W>& residue, Lit a, Lit b, W weight) {
    if (a > b) std::swap(a, b);
    const auto resolve = [&](ShortClause<W>* neighbour, Lit shared) {
      if (!neighbour) return;
      const W moved = std::min(weight, neighbour->weight);
      if (proof_ && moved > 0) proof_->resolve_neighbours(shared, a ^ b ^ shared, moved);
      residue.units[shared] = capped_sum(residue.units[shared], moved);
      if (neighbour->weight != kHard<W>) neighbour->weight -= moved;
      if (weight != kHard<W>) weight -= moved;
    };
    resolve(find_binary(residue, a, negated(b)), a);
    resolve(find_binary(residue, negated(a), b), b);
    if (weight == 0) return;
    if (ShortClause<W>* same = find_binary(residue, a, b)) {
      same->weight = capped_sum(same->weight, weight);
      return;
    }
    binary_at_[a * padding_ + b] = static_cast<std::uint16_t>(residue.count);
    ShortClause<W>& added = residue.clauses[residue.count++];
    added.literals[0] = static_cast<std::uint16_t>(a);
    added.literals[1] = static_cast<std::uint16_t>(b);
    added.literals[2] = static_cast<std::uint16_t>(padding_);
    added.weight = weight;
  }

  // Moves to the empty clause what assigned variables cost, and what both signs of a free one do.
  static void settle_units(Residue<W>& residue) {
    std::size_t still_free = 0;
    for (Var variable : residue.free) {
      const Lit positive = literal_of(variable, true);
      W &for_true = residue.units[positive], &for_false = residue.units[negated(positive)];
      if (!residue.is_free(positive)) {
        const bool is_true = residue.values[positive] == Residue<W>::kTrue;
        residue.lower = capped_sum(residue.lower, is_true ? for_false : for_true);
        continue;
      }
      residue.free[still_free++] = variable;
      const W both = std::min(for_true, for_false);
      residue.lower = capped_sum(residue.lower, both);
      for_true -= for_true == kHard<W> ? 0 : both;
      for_false -= for_false == kHard<W> ? 0 : both;
    }
    residue.free.resize(still_free);
  }

  const Formula<W>& formula_;
  proof::Rewriting* const proof_;
  const Lit padding_;
  std::vector<std::uint16_t> binary_at_;
  std::vector<ShortClause<W>> touched_;
};

}  // namespace maxdpll::inconsistent_subsets
