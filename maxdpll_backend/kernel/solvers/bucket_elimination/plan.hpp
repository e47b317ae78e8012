// What eliminating the variables in a given order costs, worked out without building any table.
#pragma once

#include <algorithm>

#include "formula/clause_list.hpp"
#include "params/bucket_elimination.hpp"

namespace maxdpll::bucket_elimination {

// Variables, the first to be eliminated first.
using Ordering = std::vector<Var>;

// Which variables share which clauses. Signs and weights play no part in the width.
struct Structure {
  Structure(const ClauseList& all_clauses, int variable_count, Meter& meter)
      : clauses(all_clauses), variables(variable_count), with(clauses, variables, meter) {}

  template <class Visit>
  void for_each_clause(Var variable, Visit visit) const {
    for (bool value : {true, false})
      for (int clause : with[literal_of(variable, value)]) visit(clause);
  }

  const ClauseList& clauses;
  int variables;
  Occurrences with;
};

// Lists of the numbers below `items`, each number in at most one list.
class Buckets {
 public:
  Buckets(int buckets, int items) : first_(buckets, -1), next_(items) {}
  void add(int bucket, int item) { next_[item] = std::exchange(first_[bucket], item); }
  template <class Visit>
  void for_each(int bucket, Visit visit) const {
    for (int item = first_[bucket]; item >= 0; item = next_[item]) visit(item);
  }

 private:
  std::vector<int> first_, next_;
};

// Step i eliminates order[i], and hands its table to step parent[i], or to none if that is -1.
// Steps are in postorder, so the tables that a step reads are the latest ones still unread.
// Sizes are doubles since those of a wide ordering fit no integer. Within the limits they are
// exact.
struct Plan {
  Ordering order;
  std::vector<int> parent;
  int width = 0;
  double cells = 0;           // the most that are in use at once
  double decision_words = 0;  // 64 cells' decisions to a word
  double bytes = 0;
  double ticks = 0;

  bool fits() const { return width <= kWidest && bytes <= kMostBytes; }
};

// The cost of one step, apart from its clauses, and what one clause adds to it.
double step_ticks(int width, int tables_read, int cell_bytes);
double clause_ticks(int width, int length);

// Takes nearly linear time, however wide the ordering is.
Plan plan_along(const Ordering& order, const Structure& structure, int cell_bytes, Meter& meter);

std::vector<int> positions_in(const Ordering& order);
// Files each clause under the first step that eliminates one of its variables.
Buckets clauses_by_step(const ClauseList& clauses, const std::vector<int>& position, Meter& meter);

}  // namespace maxdpll::bucket_elimination
