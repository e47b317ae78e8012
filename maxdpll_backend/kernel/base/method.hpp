// The two ways to write a search method. Both are listed in methods.cpp.
#pragma once

#include <memory>

#include "base/incumbent.hpp"

namespace maxdpll {

using Hint = std::shared_ptr<const void>;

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
// lower bound, threads and cubes.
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
  // Opens a level and makes the literals true. The first level gets any cube, even an empty or
  // contradictory one, and must have all of it in force before any rule that keeps only the
  // optimum. Later levels get the branch literal or its negation.
  virtual void descend(Span<Lit> literals) = 0;
  // Called once after each descent: simplifies, bounds, and offers the models that it meets.
  virtual Verdict<W> examine() = 0;
  // Undoes the last level.
  virtual void ascend() = 0;
  // Whether a little of the time should go to the open nodes with the least bounds. That raises
  // the bound of a search that will not end, but each such node starts from the root.
  virtual bool likes_best_first() const { return false; }
  // What a thread that takes over a side of this level, from 0, may want to start from. It comes to
  // `take_hint` of the same method just before a first level, and nothing rests on it.
  virtual Hint hint_at(int /*level*/) const { return nullptr; }
  virtual void take_hint(const Hint& /*hint*/) {}
  // How many variables it branches on beyond the formula's, which they are numbered after.
  virtual int own_variables() const { return 0; }
  // Adds its counters to `stats`.
  virtual void report(Stats& stats) const = 0;
};

// How far a method has come by itself, which tells the scheduler whether it is worth its time.
template <class W>
struct Progress {
  W lower = 0;
  double share_done = 0;  // a guess, which only a tree can make
  bool is_set_up = true;
};

// Any method that can be paused. It offers models and raises the lower bound through the
// incumbent; raising it to kHard<W> says that the search is complete.
template <class W>
class Search {
 public:
  virtual ~Search() = default;
  // Works for about `ticks`, and returns sooner once the incumbent is settled.
  virtual void run(Ticks ticks) = 0;
  // How many the next runs may keep busy, the caller among them.
  virtual void use_threads(int /*threads*/) {}
  virtual Progress<W> progress() const { return {}; }
  // What a whole run would take, if the method can tell. The caller has `ticks` in mind for that
  // run, and finding out costs a small part of them.
  virtual Stats forecast(Ticks /*ticks*/) { return {}; }
  virtual void report(Stats& stats) const = 0;
};

template <class W>
using MakeBrancher = std::unique_ptr<Brancher<W>> (*)(Context<W>&);
template <class W>
using MakeSearch = std::unique_ptr<Search<W>> (*)(Context<W>&);

// How a method wants its formula.
enum class Form {
  kAsItIs,
  kNoGroups,    // with small groups as clauses, and large ones as rows
  kClausal,     // with groups and rows as clauses
  kLinearCost,  // with no soft clause but units
};

template <class W>
struct Method {
  const char* name;
  MakeBrancher<W> make_brancher;  // exactly one of these two is set
  MakeSearch<W> make_search;
  bool (*fits)(const Formula<W>&, Meter&);  // null if it takes any formula
  Form form;
};

template <class W>
const Method<W>& method_named(const std::string& name);

}  // namespace maxdpll
