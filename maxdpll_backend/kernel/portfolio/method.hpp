// A row of the table of methods, which is in solvers/methods.cpp.
#pragma once

#include "portfolio/standing.hpp"
#include "portfolio/subsolver.hpp"

namespace maxdpll {

// How a method wants its formula.
enum class Form {
  kAsItIs,
  kNoGroups,            // with small groups as clauses, and large ones as rows
  kClausal,             // with groups and rows as clauses
  kLinearCost,          // with no soft clause but units
  kLinearCostNoGroups,  // both
  kAllSoft,             // as kNoGroups, and each hard clause only outweighs all the soft ones
};

enum Trait : unsigned {
  kProves = 1,          // without it, it only finds models
  kParallel = 2,        // several threads can run it at once, each in a lane
  kCubes = 4,           // its tree can be searched on an executor
  kRelaxation = 8,      // its first bound says much about how long it will take
  kAnyComponents = 16,  // its work does not multiply from component to component
  kNests = 32,          // it hands smaller formulas to portfolios of their own
  kPlansFirst = 64,     // its turns only plan, until it takes over
  kLogs = 128,          // it can write its steps into a proof
  kResolves = 256,      // by Max-SAT resolution, for whose proof it takes the form kAllSoft
  kTree = kProves | kParallel | kCubes,
};

struct MethodInfo {
  const char* name;
  const char* engine;  // the value of `engine=` that it belongs to
  unsigned traits;
  Bid (*bid)(const Standing&);  // null if it runs only when it is asked for

  bool is(unsigned trait) const { return (traits & trait) == trait; }
  bool suits_proof() const { return is(kLogs) || !is(kProves); }
};

// What the ledger books a turn to, if it has only planned.
inline constexpr MethodInfo kPlanning{"planning", nullptr, 0, nullptr};

template <class W>
struct Method : MethodInfo {
  Form form;
  bool (*fits)(const Formula<W>&, Meter&);  // null if it takes any formula
  MakeSubsolver<W> make;
};

struct MethodTable {
  std::vector<Method<Narrow>> narrow;
  std::vector<Method<Wide>> wide;

  template <class W>
  const std::vector<Method<W>>& rows() const {
    if constexpr (std::is_same_v<W, Narrow>) {
      return narrow;
    } else {
      return wide;
    }
  }
  int index_of(const std::string& name) const {
    for (int index = 0; index < count_of(wide); ++index)
      if (name == wide[index].name) return index;
    throw std::invalid_argument("the kernel has no method named " + name);
  }
};

}  // namespace maxdpll
