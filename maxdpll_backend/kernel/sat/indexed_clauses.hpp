// Clauses with all the places of each literal, under removal, shortening and unit propagation.
#pragma once

#include <functional>

#include "formula/clause_list.hpp"

namespace maxdpll::sat {

class IndexedClauses {
 public:
  explicit IndexedClauses(int variables);

  int size() const { return count_of(entries_); }
  // It is empty once removed. Adding a clause invalidates the view.
  Span<Lit> operator[](int index) const {
    const Lit* const first = literals_.data() + entries_[index].start;
    return {first, first + entries_[index].size};
  }
  // A bit for each of its variables, so that most pairs of clauses need not be compared.
  std::uint64_t signature(int index) const { return entries_[index].signature; }
  int count(Lit literal) const { return counts_[literal]; }
  const std::vector<int>& holding(Lit literal);

  // No variable is in it twice.
  void add(Span<Lit> clause);
  void remove(int index);
  void strike(int index, Lit literal);
  // Until this is called, clauses may hold the variable of a unit.
  void propagate();
  const std::vector<Lit>& units() const { return units_; }
  bool is_refuted() const { return is_refuted_; }

  // Hears of each clause that is shortened.
  std::function<void(Span<Lit>)> on_derived;
  // For the owner to empty: clauses that are new or shorter, and variables that lost a place.
  std::vector<int> changed_clauses;
  std::vector<Var> changed_variables;
  Ticks ticks = 0;

 private:
  struct Entry {
    std::uint64_t signature;
    std::uint32_t start;
    int size;
  };

  void fix(Lit literal);
  void note_change(int index);

  std::vector<Entry> entries_;
  std::vector<Lit> literals_;
  // A list may still have clauses that are removed, or that have lost the literal.
  std::vector<std::vector<int>> places_;
  std::vector<int> counts_;
  std::vector<std::uint8_t> is_true_;
  std::vector<Lit> units_;
  std::size_t propagated_ = 0;
  bool is_refuted_ = false;
};

}  // namespace maxdpll::sat
