// What every method is to the portfolio: work that can be paused.
#pragma once

#include "portfolio/context.hpp"

namespace maxdpll {

using Hint = std::shared_ptr<const void>;

// The part of the search space in which all of `literals` are true.
template <class W>
struct Cube {
  std::vector<Lit> literals;
  W bound;
  double share = 1;  // a guess at its part of the whole search
  Hint hint = nullptr;
  std::shared_ptr<Model> witness = nullptr;  // see Context
};

// How far a method has come by itself, which tells the portfolio whether it is worth its time.
struct Progress {
  Wide lower = 0;
  double share_done = 0;  // a guess, which only a tree can make
  bool is_set_up = true;
  double reduced_share = 0;  // of the variables, that it has decided before any search
  bool takes_over = false;   // no other proof is worth trying beside it
  bool is_serial = false;    // for now, a second lane would only repeat its work
};

// One lane of a method. It offers models and raises the lower bound through the shared state;
// raising it to kHard<W> says that the search is complete.
template <class W>
class Subsolver {
 public:
  virtual ~Subsolver() = default;
  // Works for about `ticks`, and returns sooner once the formula is settled.
  virtual void run(Ticks ticks) = 0;
  // Of all the method's lanes together.
  virtual Progress progress() const { return {}; }
  // Whether this paused lane holds work that no other can do.
  virtual bool has_work() const { return false; }
  // What a whole run would take, if the method can tell. The caller has `ticks` in mind for that
  // run, and finding out costs a small part of them.
  virtual Stats forecast(Ticks /*ticks*/) { return {}; }
  // Searches one cube of a tree, for at least one node, and returns the cubes left open.
  virtual std::vector<Cube<W>> explore(Cube<W> /*cube*/, Ticks /*ticks*/) {
    throw std::invalid_argument("this method does not split into cubes");
  }
  // Adds this lane's counters to `stats`.
  virtual void report(Stats& stats) const = 0;
};

template <class W>
using MakeSubsolver = std::unique_ptr<Subsolver<W>> (*)(Context<W>&);

}  // namespace maxdpll
