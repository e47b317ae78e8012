// The linear relaxation of a cut by cycle inequalities (Barahona and Mahjoub). A cut meets a cycle
// in an even number of edges, so each odd pattern gives a clause over the edges' literals.
//
// It is solved by the proximal method of multipliers, one cycle's price at a time (Hildreth). A
// sweep reads each cycle twice and needs no basis, which a lattice would fill in. Nothing here has
// to be accurate: only `certify` prunes, and it works in whole numbers.
#pragma once

#include "formula/clause_list.hpp"
#include "solvers/odd_cycle/signed_graph.hpp"

namespace maxdpll::odd_cycle {

// The costs of a graph add up to less than 2^kMostCostBits.
constexpr int kMostCostBits = 96;

// No cut has a value below `bound`, plus the size of each reduced cost that it goes against.
struct Certificate {
  int fraction_bits;  // of all the rest
  Wide bound;
  std::vector<Wide> reduced;
  std::vector<Wide> prices;  // of the cycles

  Wide whole_bound() const { return ceiling_quotient(bound, Wide{1} << fraction_bits); }
};

class Relaxation {
 public:
  Relaxation() = default;
  Relaxation(const SignedGraph& graph, Meter& meter);

  // How far the edge is from half cut, from -1/2 to 1/2.
  double lean(int edge) const { return centres_[edge]; }
  // How fast prices move it.
  double softness(int edge) const { return states_[edge].softness; }
  const ClauseList& cycles() const { return cycles_; }
  std::size_t bytes() const { return 24 * centres_.size() + 8 * cycles_.literals().size(); }

  // The graph is already contracted.
  void follow(const SignedGraph& graph, const Contraction& moved, Meter& meter);
  // Drops the cycles without a price, and adds these.
  void renew(const ClauseList& added, Meter& meter);
  void iterate(int sweeps, Meter& meter);
  Certificate certify(const SignedGraph& graph, Meter& meter) const;

 private:
  struct State {
    double position;  // before it is clipped
    double softness;
  };

  void load(const SignedGraph& graph, Meter& meter);
  void sweep();
  std::vector<double> polished_prices(const SignedGraph& graph, Meter& meter) const;

  std::vector<State> states_;
  std::vector<double> centres_;
  ClauseList cycles_;
  std::vector<double> prices_, steps_;
  std::vector<double> means_;  // prices circle around their best values, so these bound better
};

}  // namespace maxdpll::odd_cycle
