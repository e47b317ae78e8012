// The min-fill ordering: next comes the variable whose elimination joins the fewest new pairs.
#pragma once

#include <queue>

#include "params/bucket_elimination.hpp"
#include "solvers/bucket_elimination/plan.hpp"

namespace maxdpll::bucket_elimination {

// Works in small steps, so that it can be paused or dropped.
class MinFill {
 public:
  // Ties go to the earlier variable of `sweep`.
  MinFill(const Structure& structure, Ordering sweep, Meter& meter);

  // False when no variable is left with at most kWidest neighbours, or there are too many edges
  // for any ordering to be that narrow.
  bool step();
  // The cells of the tables so far.
  double cells() const { return cells_; }
  // The variables eliminated so far, and then the rest.
  Ordering order() const;

 private:
  struct Vertex {
    std::vector<Var> neighbours;  // eliminated ones are dropped when they are next met
    int degree = 0;
    int queued_fill = -1;           // -1 while it is not queued
    std::int64_t joined_pairs = 0;  // of neighbours
    bool is_eliminated = false;
    bool is_changed = false;
  };
  using Candidate = std::pair<int, int>;  // fill, and position in the sweep

  std::uint64_t& slot_of(std::uint64_t edge);
  void grow_edges();
  const std::vector<Var>& neighbours_of(Var variable);
  void join(Var a, Var b);
  void note_change(Var variable);
  void requeue_changed();
  void eliminate(Var variable);

  const Structure& structure_;
  Meter& meter_;
  Ordering sweep_, eliminated_;
  std::vector<int> position_;
  std::vector<Vertex> vertices_;
  std::vector<std::uint64_t> edges_;  // an open hash set, in which 0 is a free slot
  std::size_t edge_count_ = 0;
  std::vector<Var> changed_;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue_;
  int clauses_read_ = 0;
  double cells_ = 0;
};

}  // namespace maxdpll::bucket_elimination
