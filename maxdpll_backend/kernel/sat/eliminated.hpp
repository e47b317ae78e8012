// The variables that resolution has taken out, with the clauses that they had. These give each its
// value in a model, or bring it back when it is named again (Fazekas, Biere and Scholl).
#pragma once

#include <algorithm>

#include "formula/clause_list.hpp"

namespace maxdpll::sat {

class Eliminated {
 public:
  int size() const { return size_; }
  bool has(Var variable) const { return variable < count_of(places_) && places_[variable] >= 0; }

  // Its clauses follow by `keep`.
  void add(Var variable) {
    if (variable >= count_of(places_)) places_.resize(variable + 1, -1);
    places_[variable] = count_of(entries_);
    entries_.push_back({variable, clauses_.size(), clauses_.size()});
    ++size_;
  }
  void keep(Span<Lit> clause) {
    clauses_.add(clause);
    ++entries_.back().end;
  }

  // Calls restore(clause) for each of its clauses, which may name other variables that are here.
  template <class Restore>
  void take_back(Var variable, Restore restore) {
    Entry& entry = entries_[std::exchange(places_[variable], -1)];
    for (; entry.first < entry.end; ++entry.first) restore(clauses_[entry.first]);
    --size_;
  }

  // Gives the variables here their values, from those of all the others. Returns the work.
  Ticks extend(Model& model) const {
    const auto is_true = [&](Lit literal) { return holds(model, literal); };
    for (auto entry = entries_.rbegin(); entry != entries_.rend(); ++entry)
      for (int index = entry->first; index < entry->end; ++index)
        if (std::none_of(clauses_[index].begin(), clauses_[index].end(), is_true)) {
          model[entry->variable] ^= 1;
          break;
        }
    return 3 * clauses_.literals().size();
  }

 private:
  struct Entry {
    Var variable;
    int first, end;  // of its clauses
  };

  std::vector<Entry> entries_;  // in the order of elimination
  std::vector<int> places_;     // among them, or -1
  ClauseList clauses_;
  int size_ = 0;
};

}  // namespace maxdpll::sat
