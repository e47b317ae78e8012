// The search in a proof. One of the formula's variables stands for each node of the graph, and a
// contraction moves edges to it by cycle inequalities. What that costs is a multiple of each merged
// edge, which is either fixed or so heavy that it pays.
#pragma once

#include "proof/path.hpp"
#include "solvers/odd_cycle/differences.hpp"
#include "solvers/odd_cycle/relaxation.hpp"

namespace maxdpll::odd_cycle {

// What ties one graph to the formula.
struct Ties {
  std::vector<Lit> points;  // of its nodes
  proof::Id total = 0;      // that twice the cost is at least its value
};

class Certifier {
 public:
  explicit Certifier(proof::Path& path)
      : differences(path.proof), path_(path), proof_(path.proof) {}

  template <class W>
  Ties first_ties(const Formula<W>& formula);
  // That two literals of nodes are equal.
  Lit equality(const Ties& ties, Lit a, Lit b);

  // The edges are those from before the contraction. The nodes that only follow an edge are given.
  void contract(Ties& ties, const std::vector<Edge>& edges, const Merger& merger,
                Span<Follower> followers, const Contraction& moved);
  void refute(const Ties& ties, const Merger& contradicted);

  // That twice the cost reaches the certificate's bound, in its units.
  proof::Id derive(const Ties& ties, const SignedGraph& graph, const ClauseList& cycles,
                   const Certificate& certificate);
  // With that, unit propagation knows at this node what the top decides.
  void compare(proof::Id bound, const Certificate& certificate, Wide top);
  // At the root. It takes the constraint over.
  void show(proof::Id bound, const Certificate& certificate, Wide cost);

  Differences differences;

 private:
  // Where a node hangs in the forest of the merges.
  struct Place {
    Lit parent = kNoLit, root = kNoLit;  // the literals of nodes that its own equals
    Wide load = 0;                       // of the edges that leave it for the root
  };

  static Lit point_of(const Ties& ties, Lit node) { return ties.points[var_of(node)] ^ (node & 1); }
  std::vector<int> hang(int nodes, const Merger& merger, Span<Follower> followers);
  void note_cycle(const Ties& ties, std::initializer_list<Lit> nodes, Wide factor);
  void find_simple_cycle(const std::vector<Edge>& edges, Span<Lit> closed_walk);

  proof::Path& path_;
  proof::Proof& proof_;
  proof::Id shown_ = 0;
  std::vector<Place> places_;
  std::vector<Lit> points_;
  // For one closed walk: lists of the arcs that leave each node, and its place on the way so far.
  std::vector<int> first_arcs_, next_arcs_, steps_;
  std::vector<std::uint8_t> is_walked_;
};

}  // namespace maxdpll::odd_cycle
