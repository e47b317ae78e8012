// A method that bounds one node of a search tree at a time.
#pragma once

#include "portfolio/subsolver.hpp"

namespace maxdpll {

template <class W>
struct Verdict {
  // No model of this node that is cheaper than the top costs less.
  W bound;
  // Tried first, and its negation after. kNoLit closes the node: it has no model below the top.
  Lit branch;
  // A guess at the first side's share of the work below this node.
  double first_share = 0.5;

  static Verdict closed() { return {kHard<W>, kNoLit}; }
};

// The state of a depth-first branch and bound. TreeSearch drives it, and adds pausing, the global
// lower bound, threads and cubes. If its context has a `path`, it derives for each node that it
// closes enough for unit propagation to refute that node.
template <class W>
class Brancher {
 public:
  struct Setup {
    W bound;  // for the whole formula
    bool is_done;
  };

  virtual ~Brancher() = default;
  // Takes a short step of the work that comes before the first level. Called until that is done.
  virtual Setup set_up() { return {0, true}; }
  // Whether other threads should wait for that work, and take its result in place of doing it.
  virtual bool shares_set_up() const { return false; }
  virtual Hint set_up_hint() const { return nullptr; }
  // Returns the bound for the whole formula.
  virtual W take_set_up(const Hint& /*hint*/) { return 0; }
  // Opens a level and makes the literals true. The first level gets any cube, even an empty or
  // contradictory one, and must have all of it in force before any rule that keeps only the
  // optimum. Later levels get the branch literal or its negation.
  virtual void descend(Span<Lit> literals) = 0;
  // Called once after each descent: simplifies, bounds, and offers the models that it meets.
  virtual Verdict<W> examine() = 0;
  // Undoes the last level.
  virtual void ascend() = 0;
  // Whether some of the time should go to the open nodes with the least bounds: see NodeSelection.
  virtual bool likes_best_first() const { return false; }
  // What a thread that takes over a side of this level, from 0, may want to start from. It comes to
  // `take_hint` of the same method just before that side's first level, and may be lost on the way.
  virtual Hint hint_at(int /*level*/) const { return nullptr; }
  virtual void take_hint(const Hint& /*hint*/) {}
  // How many variables it branches on beyond the formula's, which they are numbered after.
  virtual int own_variables() const { return 0; }
  // Whether a literal of a cube, which may be of its own variables, is true in the model.
  virtual bool is_true(Lit literal, const Model& model) const { return holds(model, literal); }
  // What the branch that it has just given is in the proof.
  virtual Lit in_proof(Lit branch) { return branch; }
  // See Progress.
  virtual double reduced_share() const { return 0; }
  // Adds its counters to `stats`.
  virtual void report(Stats& stats) const = 0;
};

template <class W>
using MakeBrancher = std::unique_ptr<Brancher<W>> (*)(Context<W>&);

}  // namespace maxdpll
