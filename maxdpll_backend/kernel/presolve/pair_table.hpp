// What eliminated variables cost, for each value of their one or two neighbours.
#pragma once

#include <array>

#include "presolve/workspace.hpp"

namespace maxdpll::presolve {

// Bit i of an entry's number is the value of neighbour i.
class PairTable {
 public:
  static constexpr int kMostNeighbours = 2;

  // No entry is more than this soft weight, and there are four.
  static bool fits(const Workspace& space, Wide weight) {
    return weight <= kHardWeight / 4 && space.has_room_for(4 * weight);
  }

  int entries() const { return 1 << neighbours.size(); }

  // The literal is true in a restored model whose neighbours have this entry's values.
  void push_witness(Lit literal, int entry, Stack& stack) {
    stack.push_witness(literal, clause_against(entry, entries() - 1));
  }

  // Comes before the members go. False if the proof that is being written cannot show their costs.
  bool is_logged(Workspace& space, Span<Var> members) const;

  // With its weight. What entries have in common goes to the shortest that covers them.
  template <class Visit>
  void for_each_clause(Visit visit) const {
    std::array<Wide, 4> left = costs;
    for (int named = 0; named < entries(); ++named) {
      for (int values = 0; values < entries(); ++values) {
        if ((values & ~named) != 0) continue;
        Wide least = kHardWeight;
        for (int each = 0; each < entries(); ++each)
          if ((each & named) == values) least = std::min(least, left[each]);
        for (int each = 0; each < entries(); ++each)
          if ((each & named) == values && left[each] != kHardWeight) left[each] -= least;
        if (least > 0) visit(clause_against(values, named), least);
      }
    }
  }

  void add_to(Workspace& space) const {
    for_each_clause([&](Span<Lit> clause, Wide weight) { space.add(clause, weight); });
    space.propagate();
  }

  std::vector<Var> neighbours;
  std::array<Wide, 4> costs{};

 private:
  // It is false when the `named` neighbours have these values.
  const std::vector<Lit>& clause_against(int values, int named) const {
    clause_.clear();
    for (int bit = 0; bit < count_of(neighbours); ++bit)
      if (named >> bit & 1) clause_.push_back(literal_of(neighbours[bit], !(values >> bit & 1)));
    return clause_;
  }

  mutable std::vector<Lit> clause_;
};

}  // namespace maxdpll::presolve
