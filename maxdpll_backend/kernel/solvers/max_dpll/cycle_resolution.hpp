// Cycle resolution on triples: (l ∨ h), (¬l ∨ q) and (¬h ∨ q) give the unit clause q, with
// (l ∨ h ∨ ¬q) and (¬l ∨ ¬h ∨ q) in compensation.
#pragma once

#include "solvers/max_dpll/node.hpp"

namespace maxdpll::max_dpll {

// The rule is applied to the weight that the three clauses have in common. That uses up a soft
// binary clause and makes none, so simplification ends.
template <class W>
void resolve_triple(Node<W>& node, Lit l, Lit h, Lit q) {
  const int base = node.binaries.find(l, h);
  const int left = node.binaries.find(negated(l), q), right = node.binaries.find(negated(h), q);
  const W moved =
      node.hardened(std::min({node.binary(base), node.binary(left), node.binary(right)}));
  const Lit over_base[] = {l, h, negated(q)}, over_sides[] = {negated(l), negated(h), q};
  // A hard premise absorbs the compensation clause that contains it.
  if (!node.keeps_weight(node.binary(base))) node.add({over_base, over_base + 3}, moved);
  if (!node.keeps_weight(std::max(node.binary(left), node.binary(right))))
    node.add({over_sides, over_sides + 3}, moved);
  for (int clause : {base, left, right}) node.take_from_binary(clause, moved);
  node.add_unit(q, moved);
  if (node.proof) node.proof->resolve_cycle(l, h, q, moved);
}

// Looks for a triple in which `clause` takes any of the three places. It prefers one whose new
// unit clause meets its opposite, since that raises the lower bound at once.
template <class W>
bool resolve_cycle_through(Node<W>& node, int clause) {
  if (!node.is_open(clause)) return false;
  struct {
    W opposed = -1;
    Lit l = kNoLit, h = kNoLit, q = kNoLit;
  } best;
  const auto consider = [&](Lit l, Lit h, Lit q) {
    const W opposed = node.unit(negated(q));
    if (opposed > best.opposed && node.binary(node.binaries.find(negated(h), q)) > 0)
      best = {opposed, l, h, q};
  };
  const auto [a, b] = node.binaries[clause];
  for (const auto& [near, far] : {std::pair(a, b), std::pair(b, a)}) {
    node.meter.spend(10 * node.binaries.with(negated(near)).size());
    for (const auto [third, side] : node.binaries.with(negated(near))) {
      if (!node.is_free(third) || node.binary(side) == 0 || var_of(third) == var_of(far)) continue;
      if (near == a) consider(near, far, third);
      consider(negated(near), third, far);
    }
  }
  if (best.q == kNoLit) return false;
  resolve_triple(node, best.l, best.h, best.q);
  return true;
}

}  // namespace maxdpll::max_dpll
