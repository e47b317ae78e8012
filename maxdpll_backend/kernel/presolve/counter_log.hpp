// The induction of counter.cpp in a proof. Each node gets a count in unary, which is defined from
// its children's (Vandesande, De Wulf and Bogaerts).
#pragma once

#include <array>
#include <map>

#include "presolve/circuit.hpp"

namespace maxdpll::presolve {

// Once so many inputs below a node are true, all the outputs of one of its states are on.
struct Finding {
  // Given the cases before it, it propagates such a state or a conflict.
  struct Case {
    // For each child: its count, and its state or kAny.
    std::array<int, Circuit::kMostChildren> counts, states;
    std::vector<Var> wires;  // of the node's own, these are on
  };
  static constexpr int kAny = -1;

  std::vector<std::vector<Var>> states;
  std::vector<Case> cases;
};
using Findings = std::vector<std::map<int, Finding>>;  // by node and count

bool is_short_enough_to_log(const Circuit& circuit, int most);
// Derives that at most so many inputs are on. The block's variable i is `variables[i]`.
void log_counter(Log& log, Span<Var> variables, const Circuit& circuit, const Findings& findings,
                 int most);

}  // namespace maxdpll::presolve
