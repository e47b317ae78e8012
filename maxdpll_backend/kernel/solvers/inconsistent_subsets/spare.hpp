// The weight that no subset has claimed. It keeps the propagator's clauses and units in step: they
// are alive while they have at least a crumb of it.
#pragma once

#include "solvers/inconsistent_subsets/residue.hpp"

namespace maxdpll::inconsistent_subsets {

template <class W>
class Spare {
 public:
  explicit Spare(Propagator& propagator)
      : propagator_(propagator),
        of_units_(propagator.clauses().padding()),
        of_clauses_(propagator.clauses().most_clauses()) {}

  W crumb() const { return crumb_; }
  W of_unit(Lit literal) const { return of_units_[literal]; }
  W of_clause(int clause) const { return of_clauses_[clause]; }

  void load(const Residue<W>& residue, int capacity, W crumb) {
    crumb_ = crumb;
    log_.clear();
    propagator_.reset();
    propagator_.clauses().load(
        residue.count, capacity,
        [crumb, clauses = residue.clauses.data(), spare = of_clauses_.data()](int index) {
          spare[index] = clauses[index].weight;
          return std::pair(&clauses[index].literals, clauses[index].weight >= crumb);
        });
    for (Var variable : residue.free) {
      const Lit positive = literal_of(variable, true);
      const W for_true = of_units_[positive] = residue.units[positive];
      const W for_false = of_units_[positive + 1] = residue.units[positive + 1];
      if (for_true + for_false > 0)
        propagator_.add_unit(positive + (for_true == 0), for_true + for_false >= crumb);
    }
    propagator_.restart();
  }

  void lower_crumb(const Residue<W>& residue, W crumb) {
    crumb_ = crumb;
    for (int clause = 0; clause < residue.count; ++clause)
      if (of_clauses_[clause] >= crumb) insert(propagator_.clauses().alive(), clause);
    for (Var variable : residue.free)
      for (Lit literal : {literal_of(variable, true), literal_of(variable, false)})
        propagator_.set_unit(literal, of_units_[literal] >= crumb);
    propagator_.restart();
  }

  // It weighs at least a crumb.
  void add_clause(const Triple& literals, W weight) {
    const int clause = propagator_.clauses().add(literals);
    insert(propagator_.clauses().alive(), clause);
    of_clauses_[clause] = weight;
  }

  // What the propagator's subset adds to the bound, or `most` if that is less.
  W worth(W most) const {
    const Subset& subset = propagator_.subset();
    for (int clause : subset.clauses) most = std::min(most, of_clauses_[clause]);
    for (Lit literal : subset.units) most = std::min(most, of_units_[literal]);
    for (Word left = subset.groups; left; left &= left - 1)
      most = std::min(most, of_subsets_[lowest_bit(left)]);
    return most;
  }

  // Takes that much from its clauses and units.
  void claim(W weight) {
    const Subset& subset = propagator_.subset();
    Word* const alive = propagator_.clauses().alive();
    for (int clause : subset.clauses) {
      const bool is_used_up = take(of_clauses_[clause], weight) < crumb_;
      alive[clause >> 6] ^= Word{is_used_up} << (clause & 63);
    }
    for (Lit literal : subset.units)
      propagator_.set_unit(literal, take(of_units_[literal], weight) >= crumb_);
  }

  // Lets a claimed subset serve again. What the groups that it joins weigh beyond it stays in the
  // bound, but serves no more.
  void lock(W weight) {
    of_subsets_[propagator_.locks().count()] = weight;
    propagator_.locks().add(propagator_.subset());
  }

  // Claims and locks, until `give_back` is called with an earlier `borrowed()`.
  void borrow(W weight) {
    const Subset& subset = propagator_.subset();
    for (int clause : subset.clauses) log_.emplace_back(clause, of_clauses_[clause]);
    for (Lit literal : subset.units) log_.emplace_back(~literal, of_units_[literal]);
    claim(weight);
    lock(weight);
  }
  std::pair<int, int> borrowed() const { return {count_of(log_), propagator_.locks().count()}; }
  void give_back(std::pair<int, int> earlier) {
    for (; count_of(log_) > earlier.first; log_.pop_back()) {
      if (const auto [item, weight] = log_.back(); item >= 0) {
        of_clauses_[item] = weight;
        insert(propagator_.clauses().alive(), item);
      } else {
        of_units_[~item] = weight;
        propagator_.set_unit(~item, true);
      }
    }
    propagator_.locks().truncate(earlier.second);
  }

  // Returns what is left.
  static W take(W& weight, W amount) { return weight -= weight == kHard<W> ? 0 : amount; }

 private:
  Propagator& propagator_;
  W crumb_ = 1;
  std::vector<W> of_units_, of_clauses_;
  std::array<W, Locks::kMostSubsets> of_subsets_ = {};
  std::vector<std::pair<int, W>> log_;  // a clause or the complement of a unit, and what it had
};

}  // namespace maxdpll::inconsistent_subsets
