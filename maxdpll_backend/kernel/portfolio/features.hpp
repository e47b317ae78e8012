// What kind of formula it is, as far as counting can tell.
#pragma once

#include "formula/formula.hpp"

namespace maxdpll {

struct Features {
  template <class W>
  Features(const Formula<W>& formula, int component_count, Meter& meter);

  // A turn for a method that starts at once, and for one that must first load the formula.
  double short_turn() const;
  double long_turn() const;
  // What a method that is seldom the quickest on mostly hard formulas should wait.
  double wait_if_mostly_hard() const;
  // A bound alone settles most tiny formulas before anything else is worth setting up.
  double wait_if_tiny() const;
  // Whether nothing is soft, so that any model is an optimum.
  bool is_all_hard() const { return soft + soft_units == 0; }

  // Counts are doubles, since rules compute with them.
  double variables = 0, components = 0, groups = 0;
  double size = 0;          // in literals
  double row_literals = 0;  // without those of groups
  double soft_units = 0, soft_pairs = 0;
  double telling_pairs = 0;  // so many equal ones would spread the weight as evenly
  double soft = 0;           // clauses that are no units
  double hard = 0;  // clauses that are no units, with a group or row counting as its literals
  bool is_weighted = false;
  bool needs_proof = false;  // so only the methods that can log it prove anything

  // A formula is of just one of these three kinds. A packing may have a few side constraints.
  bool is_packing = false, is_mostly_hard = false, is_mostly_soft = false;
  bool has_sides = false;          // beside a packing
  bool is_sparse_packing = false;  // and without any
  bool is_pairwise = false;        // mostly soft, and nearly all of that binary
  bool is_linear = false;          // its rows are likely to be what makes it hard
  bool is_covering = false;        // set cover or hitting set
};

}  // namespace maxdpll
