// Finds models by short searches of small parts of the space: near the relaxation's solution
// (Berthold's RENS), where that agrees with the best model (Danna, Rothberg and Le Pape's RINS), or
// around the best model. With nothing fixed, such a search is a dive.
#pragma once

#include "params/branch_and_cut.hpp"
#include "solvers/branch_and_cut/tree.hpp"
#include "util/random.hpp"

namespace maxdpll::branch_and_cut {

class LpGuidedLns {
 public:
  LpGuidedLns(Propagation unassigned, Toolbox& tools, std::uint64_t seed)
      : tools_(tools), tree_(std::move(unassigned), tools), random_(seed) {}

  // One search. `point` solves some node's relaxation, and `best` is empty without a model.
  void explore(const Tree& main, const std::vector<double>& point, const Model& best);

 private:
  enum Kind { kByPrices, kByMoves, kByBlocks, kKinds };
  // How the searches of one kind have fared.
  struct Record {
    double free_share = kFirstFreeShare;  // of the root's columns
    double merit = 1;
    Ticks spent = 0;
  };

  void rank(Kind kind, const std::vector<double>& point, const Model& best);
  void choose_cube(int most_free);
  bool search(int most_nodes);

  Toolbox& tools_;
  Tree tree_;
  Random random_;
  Record records_[kKinds];
  std::vector<std::pair<double, Lit>> ranked_;
  std::vector<Lit> cube_;
  std::vector<Lit> path_;  // the other side of each branch, or kNoLit once that is being searched
  int searches_ = 0;
};

}  // namespace maxdpll::branch_and_cut
