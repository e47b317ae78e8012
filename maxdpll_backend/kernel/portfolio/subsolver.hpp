// The two ways to write a search method. Both are listed in methods.cpp.
#pragma once

#include <memory>

#include "portfolio/context.hpp"

namespace maxdpll {

template <class W>
class Brancher;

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
class Subsolver {
 public:
  virtual ~Subsolver() = default;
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
using MakeSearch = std::unique_ptr<Subsolver<W>> (*)(Context<W>&);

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
