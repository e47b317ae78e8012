// Hardening of unit clauses: if (□, u) and (l, w) reach ⊤ together, l must hold.
#pragma once

#include "solvers/max_dpll/node.hpp"

namespace maxdpll::max_dpll {

// For when the empty clause grew or ⊤ fell. The ceiling says whether any unit can be affected.
template <class W>
bool harden_units(Node<W>& node) {
  if (!node.is_hard(node.unit_ceiling())) return false;
  W ceiling = 0;
  for (Var variable : node.free_variables()) {
    for (Lit literal : {literal_of(variable, true), literal_of(variable, false)}) {
      if (node.is_hard(node.unit(literal))) {
        node.changes.heavier_units.push(literal);
      } else {
        ceiling = std::max(ceiling, node.unit(literal));
      }
    }
  }
  node.set_unit_ceiling(ceiling);
  node.meter.spend(4 * node.free_variables().size());
  return !node.changes.heavier_units.empty();
}

}  // namespace maxdpll::max_dpll
