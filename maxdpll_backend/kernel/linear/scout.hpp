// Finds models by short searches of small parts of the space: near the relaxation's solution
// (Berthold's RENS), where that agrees with the best model (Danna, Rothberg and Le Pape's RINS), or
// around the best model. With nothing fixed, such a search is a dive.
#pragma once

#include "base/random.hpp"
#include "linear/tree.hpp"

namespace maxdpll::linear {

class Scout {
 public:
  Scout(Propagation unassigned, Toolbox& tools, std::uint64_t seed)
      : tools_(tools), tree_(std::move(unassigned), tools), random_(seed) {}

  // One search. `point` solves some node's relaxation, and `best` is empty without a model.
  void explore(const Tree& main, const std::vector<double>& point, const Model& best);

 private:
  struct Kind {
    double free_share = 0.2;  // of the root's columns
    double merit = 1;
    Ticks spent = 0;
  };
  enum { kByPrices, kByMoves, kByBlocks, kKinds };

  void rank(int kind, const std::vector<double>& point, const Model& best);
  void choose_cube(int most_free);
  bool search(int most_nodes);

  Toolbox& tools_;
  Tree tree_;
  Random random_;
  Kind kinds_[kKinds];
  std::vector<std::pair<double, Lit>> ranked_;
  std::vector<Lit> cube_, path_;
  int searches_ = 0;
};

}  // namespace maxdpll::linear
