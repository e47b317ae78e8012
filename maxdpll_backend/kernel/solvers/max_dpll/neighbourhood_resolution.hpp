// Neighbourhood resolution, for |A| ≤ 1: (l ∨ A, u) and (¬l ∨ A, w) give (A, min(u, w)).
#pragma once

#include "solvers/max_dpll/node.hpp"

namespace maxdpll::max_dpll {

template <class W>
bool resolve_opposite_units(Node<W>& node, Lit literal) {
  const W moved = std::min(node.unit(literal), node.unit(negated(literal)));
  if (moved == 0) return false;
  node.take_from_unit(literal, moved);
  node.take_from_unit(negated(literal), moved);
  node.add_empty(moved);
  if (node.proof) node.proof->resolve_opposites(literal, moved);
  return true;
}

template <class W>
bool resolve_neighbours_of(Node<W>& node, int clause) {
  if (!node.is_open(clause)) return false;
  const auto [a, b] = node.binaries[clause];
  node.meter.spend(25);
  for (const auto& [kept, clashing] : {std::pair(a, b), std::pair(b, a)}) {
    const int neighbour = node.binaries.find(kept, negated(clashing));
    const W moved = node.hardened(std::min(node.binary(clause), node.binary(neighbour)));
    if (moved == 0) continue;
    node.take_from_binary(clause, moved);
    node.take_from_binary(neighbour, moved);
    node.add_unit(kept, moved);
    if (node.proof) node.proof->resolve_neighbours(kept, clashing, moved);
    node.changes.heavier_binaries.push(clause);
    return true;
  }
  return false;
}

}  // namespace maxdpll::max_dpll
