// The pure literal rule: a literal whose negation is in no clause can be made true.
#pragma once

#include "solvers/max_dpll/node.hpp"

namespace maxdpll::max_dpll {

template <class W>
bool occurs(const Node<W>& node, Lit literal) {
  if (node.unit(literal) > 0) return true;
  for (const auto [other, clause] : node.binaries.with(literal)) {
    if (node.is_free(other) && node.binary(clause) > 0) return true;
    node.meter.spend(3);
  }
  for (int clause : node.long_with(literal)) {
    if (node.long_clause(clause).free_literals > 0) return true;
    node.meter.spend(3);
  }
  return false;
}

template <class W>
bool assign_if_pure(Node<W>& node, Var variable) {
  for (Lit literal : {literal_of(variable, false), literal_of(variable, true)}) {
    if (node.is_free(literal) && !occurs(node, negated(literal))) {
      node.assign(literal);
      return true;
    }
  }
  return false;
}

}  // namespace maxdpll::max_dpll
