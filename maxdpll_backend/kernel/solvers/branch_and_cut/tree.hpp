// Branch and cut. Its functions are a Brancher's, with bounds in the objective's units.
#pragma once

#include "params/branch_and_cut.hpp"
#include "solvers/branch_and_cut/branching.hpp"
#include "solvers/branch_and_cut/cut_rounds.hpp"
#include "solvers/branch_and_cut/early_bound.hpp"
#include "solvers/branch_and_cut/rounding.hpp"
#include "tree/brancher.hpp"

namespace maxdpll::branch_and_cut {

class Tree {
 public:
  // A node as another thread can take it up.
  struct Start {
    std::vector<Lit> assigned;
    Relaxation relaxation;
    PseudoCosts pseudo_costs;
    // Only of a root.
    std::vector<Constraint> cuts{};
    State state = State::kUnsolved;
    Wide bound = 0;
  };

  Tree(Propagation assignment, Toolbox& tools, Certifier* certifier = nullptr);
  Tree(const Tree&) = delete;
  Tree& operator=(const Tree&) = delete;

  // The root is the whole formula's node, from which every cube starts. This works on it for about
  // `ticks`, and is false while there is more to do.
  bool tighten_root(Ticks ticks);
  // Before a call of `tighten_root`. All models of interest have the literal.
  void fix_at_root(Lit literal) {
    if (root_state_ != State::kClosed && !bounder_.assignment.assign(literal))
      root_state_ = State::kClosed;
  }
  bool is_root_solved() const { return root_state_ == State::kSolved; }
  // kHard<Wide> once it is closed.
  Wide root_bound() const { return root_state_ == State::kClosed ? kHard<Wide> : root_bound_; }
  const Relaxation& root_relaxation() const { return *nodes_[0].relaxation; }
  // While no level is open.
  std::vector<Penalty> root_penalties() { return bounder_.penalties(*nodes_[0].relaxation); }
  // Makes this a tree for finding models, from another's root. It has no open level.
  void follow(const Tree& other);

  // The root is at depth 0. Null if that node no longer has its relaxation.
  std::shared_ptr<const Start> start_at(int node_depth) const;
  // In place of `tighten_root`.
  void take_root(const Start& root);
  // The next cube lies inside this node.
  void expect(std::shared_ptr<const Start> start) { expected_ = std::move(start); }

  void descend(Span<Lit> literals);
  Verdict<Wide> examine();
  void ascend();

  int depth() const { return count_of(nodes_) - 1; }
  Bounder& bounder() { return bounder_; }

 private:
  struct Node {
    std::unique_ptr<Relaxation> relaxation;  // unless a child has taken it
    int assigned_before = 0;
    std::size_t kept_bytes = 0;  // by the nodes above
    bool is_closed = false, has_descended = false;
    // When it branched, and the value of that variable then.
    double estimate = 0, value = 0;
  };

  // The first node of the last cube. The next is often inside it, and then starts from there.
  struct Landmark {
    std::vector<Lit> cube, assigned;
    std::optional<Relaxation> relaxation;
  };

  void bound_early(Ticks ticks);
  void start_cube(Node& node, Span<Lit> cube);
  std::unique_ptr<Relaxation> copy_of(const Relaxation& relaxation);
  std::unique_ptr<Relaxation> adopted(const Start& start);
  void inherit_relaxation(Node& node, Node& parent);
  void note_gain();
  bool add_cliques(Relaxation& relaxation);
  bool round_if_due(const Relaxation& relaxation, bool is_whole);
  Choice choose(Relaxation& relaxation, State state, Ticks deadline);
  Choice settle(Relaxation& relaxation, State state, Ticks deadline);

  Toolbox& tools_;
  Bounder bounder_;
  Branching branching_;
  Rounding rounding_;
  CutRounds cut_rounds_;
  std::vector<Node> nodes_;
  std::vector<std::unique_ptr<Relaxation>> spares_;
  std::vector<Lit> cube_;
  Landmark landmark_;
  std::shared_ptr<const Start> expected_;
  std::vector<Constraint> clique_rows_;
  Lit last_branch_ = kNoLit;
  bool is_lns_ = false;

  State root_state_ = State::kUnsolved;
  Wide root_bound_;
  int root_assigned_ = 0;  // the trail's length at the root
  std::optional<EarlyBound> early_bound_;
  bool wants_early_bound_ = true;
  Ticks spent_on_first_solve_ = 0;

  // Ticks spent in `examine`, and on some of its steps.
  Ticks spent_ = 0, spent_on_trials_ = 0, spent_on_rounding_ = 0;
  double pivots_per_node_ = kFirstPivotsPerNode;
};

}  // namespace maxdpll::branch_and_cut
