// The formula (F, ⊤) at the current search node, changed in place and restored from a trail.
#pragma once

#include <numeric>

#include "formula/formula.hpp"
#include "proof/rewriting.hpp"
#include "solvers/max_dpll/binary_clauses.hpp"
#include "solvers/max_dpll/changes.hpp"

namespace maxdpll::max_dpll {

template <class W>
class Node {
 public:
  struct LongClause {
    W weight;
    int free_literals;  // 0 once it is satisfied, or has become a binary clause
  };

  Node(const Formula<W>& formula, Meter& own_meter)
      : meter(own_meter),
        binaries(formula.variables, formula.weights.size()),
        variables_(formula.variables),
        weights_(2 * formula.variables),
        is_assigned_(formula.variables),
        values_(formula.variables),
        free_(formula.variables),
        position_(formula.variables),
        free_count_(formula.variables),
        long_with_(formula.variables),
        lower_(formula.constant) {
    std::iota(free_.begin(), free_.end(), 0);
    std::iota(position_.begin(), position_.end(), 0);
    for (int index = 0; index < formula.clauses.size(); ++index) {
      add(formula.clauses[index], formula.weights[index]);
      trail_.clear();
      meter.spend(100);
    }
  }

  int variables() const { return variables_; }
  Span<Var> free_variables() const { return {free_.data(), free_.data() + free_count_}; }
  bool is_free(Lit literal) const { return !is_assigned_[var_of(literal)]; }
  const Model& values() const { return values_; }

  // The weight of the empty clause.
  W lower() const { return lower_; }
  bool is_contradiction() const { return lower_ >= top; }
  W unit(Lit literal) const { return weights_[literal]; }
  W binary(int clause) const {
    return clause == BinaryClauses::kAbsent ? 0 : weights_[weight_index(clause)];
  }
  bool is_open(int clause) const {
    return binary(clause) > 0 && is_free(binaries[clause].first) &&
           is_free(binaries[clause].second);
  }
  Span<int> long_with(Lit literal) const { return long_with_[literal]; }
  const LongClause& long_clause(int clause) const { return longs_[clause]; }
  // No unit clause of a free variable weighs more.
  W unit_ceiling() const { return unit_ceiling_; }
  void set_unit_ceiling(W ceiling) { unit_ceiling_ = ceiling; }

  // Hardening, applied whenever a weight is read: below this node the empty clause only grows
  // and ⊤ only falls, so a clause that is hard once stays hard.
  bool is_hard(W weight) const { return lower_ + weight >= top; }
  // A proof accounts for every weight, so there a hard clause gives up what a rule takes.
  bool keeps_weight(W weight) const { return is_hard(weight) && !proof; }
  W hardened(W weight) const { return keeps_weight(weight) ? kHard<W> : weight; }

  void add_empty(W weight) { lower_ = capped_sum(lower_, weight); }

  void add_unit(Lit literal, W weight) {
    if (weight == 0) return;
    if (unit(literal) == 0) changes.chain_starts.push(literal);
    add_weight(literal, weight);
    unit_ceiling_ = std::max(unit_ceiling_, unit(literal));
    changes.heavier_units.push(literal);
  }

  void add_binary(Lit a, Lit b, W weight) {
    int clause = binaries.find(a, b);
    if (clause == BinaryClauses::kAbsent) {
      clause = binaries.push(a, b);
      weights_.push_back(0);
      trail_.push_back({0, 0, Undo::kNewBinary});
    }
    if (binary(clause) == 0) {
      changes.chain_links.push(clause);
      changes.cycle_sides.push(clause);
    }
    add_weight(weight_index(clause), weight);
    changes.heavier_binaries.push(clause);
    meter.spend(30);
  }

  // All of the literals are free.
  void add(Span<Lit> literals, W weight) {
    if (literals.size() == 1) return add_unit(literals[0], weight);
    if (literals.size() == 2) return add_binary(literals[0], literals[1], weight);
    for (Lit literal : literals) long_with_.push(literal, count_of(longs_));
    long_literals_.add(literals);
    longs_.push_back({weight, count_of(literals)});
    trail_.push_back({0, 0, Undo::kNewLong});
  }

  // The paper's ⊖: a hard clause keeps its weight.
  void take_from_unit(Lit literal, W weight) {
    if (take_weight(literal, weight)) changes.maybe_pure.push(var_of(literal));
  }
  void take_from_binary(int clause, W weight) {
    if (!take_weight(weight_index(clause), weight)) return;
    changes.maybe_pure.push(var_of(binaries[clause].first));
    changes.maybe_pure.push(var_of(binaries[clause].second));
  }

  // F[l]: absorption of the clauses that hold the literal, unit clause reduction of the others.
  void assign(Lit literal) {
    if (!is_free(literal)) {
      if (!holds(values_, literal)) add_empty(kHard<W>);
      return;
    }
    mark_assigned(literal);
    add_empty(unit(negated(literal)));
    absorb_clauses_with(literal);
    reduce_clauses_with(negated(literal));
  }

  void open_level() { levels_.push_back({lower_, unit_ceiling_, trail_.size(), free_count_}); }

  void close_level() {
    const Level level = levels_.back();
    levels_.pop_back();
    meter.spend(5 * (trail_.size() - level.trail_size));
    for (; trail_.size() > level.trail_size; trail_.pop_back()) undo(trail_.back());
    for (; free_count_ < level.free_count; ++free_count_) is_assigned_[free_[free_count_]] = 0;
    lower_ = level.lower;
    unit_ceiling_ = level.unit_ceiling;
    changes.clear();
  }

  // The cost here of an assignment that agrees with this node's.
  W cost(const Model& model) const {
    W total = lower_;
    for (Var variable : free_variables())
      total = capped_sum(total, unit(literal_of(variable, !model[variable])));
    for (int clause = 0; clause < binaries.size(); ++clause)
      if (is_open(clause) && !holds(model, binaries[clause].first) &&
          !holds(model, binaries[clause].second))
        total = capped_sum(total, binary(clause));
    for (int clause = 0; clause < count_of(longs_); ++clause) {
      const Span<Lit> literals = long_literals_[clause];
      if (longs_[clause].free_literals > 0 &&
          std::none_of(literals.begin(), literals.end(), [&](Lit l) { return holds(model, l); }))
        total = capped_sum(total, longs_[clause].weight);
    }
    return total;
  }

  Meter& meter;
  proof::Rewriting* proof = nullptr;
  W top = kHard<W>;
  BinaryClauses binaries;
  Changes changes;
  std::uint64_t aggregations = 0, absorptions = 0, reductions = 0;

 private:
  enum class Undo : std::uint8_t { kWeight, kFreeLiterals, kNewBinary, kNewLong };
  struct Entry {
    W old_value;
    int index;
    Undo kind;
  };
  struct Level {
    W lower;
    W unit_ceiling;
    std::size_t trail_size;
    int free_count;
  };

  int weight_index(int binary_clause) const { return 2 * variables_ + binary_clause; }

  void add_weight(int index, W weight) {
    aggregations += weights_[index] > 0;
    trail_.push_back({weights_[index], index, Undo::kWeight});
    weights_[index] = capped_sum(weights_[index], weight);
  }

  // True if the clause is gone.
  bool take_weight(int index, W weight) {
    if (keeps_weight(weights_[index])) return false;
    MAXDPLL_INVARIANT(weight <= weights_[index]);
    trail_.push_back({weights_[index], index, Undo::kWeight});
    return (weights_[index] -= weight) == 0;
  }

  void set_free_literals(int clause, int count) {
    trail_.push_back({longs_[clause].free_literals, clause, Undo::kFreeLiterals});
    longs_[clause].free_literals = count;
  }

  void mark_assigned(Lit literal) {
    const Var variable = var_of(literal), last = free_[--free_count_];
    std::swap(free_[position_[variable]], free_[free_count_]);
    std::swap(position_[variable], position_[last]);
    is_assigned_[variable] = 1;
    make_true(values_, literal);
  }

  void absorb_clauses_with(Lit literal) {
    for (const auto [other, clause] : binaries.with(literal)) {
      if (!is_free(other) || binary(clause) == 0) continue;
      ++absorptions;
      changes.maybe_pure.push(var_of(other));
    }
    for (int clause : long_with_[literal]) {
      if (longs_[clause].free_literals == 0) continue;
      ++absorptions;
      set_free_literals(clause, 0);
      for (Lit other : long_literals_[clause]) changes.maybe_pure.push(var_of(other));
      meter.spend(5 * long_literals_[clause].size());
    }
    meter.spend(8 * (binaries.with(literal).size() + long_with_[literal].size()));
  }

  void reduce_clauses_with(Lit falsified) {
    for (const auto [other, clause] : binaries.with(falsified)) {
      if (!is_free(other) || binary(clause) == 0) continue;
      ++reductions;
      if (proof) {
        const Lit pair[] = {other, falsified};
        proof->shorten({pair, pair + 2}, {pair, pair + 1}, binary(clause));
      }
      add_unit(other, binary(clause));
    }
    for (int clause : long_with_[falsified]) {
      const int left = longs_[clause].free_literals - 1;
      if (left < 0) continue;
      ++reductions;
      set_free_literals(clause, left > 2 ? left : 0);
      if (left > 2) continue;
      Lit pair[2] = {}, *next = pair;
      for (Lit other : long_literals_[clause])
        if (is_free(other)) *next++ = other;
      if (proof) proof->shorten(long_literals_[clause], {pair, pair + 2}, longs_[clause].weight);
      add_binary(pair[0], pair[1], longs_[clause].weight);
    }
    meter.spend(12 * (binaries.with(falsified).size() + long_with_[falsified].size()));
  }

  void undo(const Entry& entry) {
    switch (entry.kind) {
      case Undo::kWeight:
        weights_[entry.index] = entry.old_value;
        break;
      case Undo::kFreeLiterals:
        longs_[entry.index].free_literals = static_cast<int>(entry.old_value);
        break;
      case Undo::kNewBinary:
        binaries.pop();
        weights_.pop_back();
        break;
      case Undo::kNewLong:
        longs_.pop_back();
        for (Lit literal : long_literals_[count_of(longs_)]) long_with_.pop(literal);
        long_literals_.truncate(count_of(longs_));
        break;
    }
  }

  int variables_;
  std::vector<W> weights_;  // of each literal's unit clause, then of each binary clause
  std::vector<std::uint8_t> is_assigned_;
  Model values_;
  std::vector<Var> free_;      // free variables first, then assigned ones, the latest first
  std::vector<int> position_;  // of each variable in `free_`
  int free_count_;
  ClauseList long_literals_;
  std::vector<LongClause> longs_;
  LiteralLists<int> long_with_;
  W lower_;
  W unit_ceiling_ = 0;
  std::vector<Entry> trail_;
  std::vector<Level> levels_;
};

}  // namespace maxdpll::max_dpll
