// Where a relaxation's rows come from, for a proof. A row is derived when a bound first rests on
// it, which most cuts never live to see.
#pragma once

#include <array>

#include "proof/proof.hpp"
#include "solvers/branch_and_cut/knapsack_cut.hpp"
#include "solvers/branch_and_cut/lp.hpp"

namespace maxdpll::branch_and_cut {

// So many times one end of a row.
struct Multiplier {
  int origin;
  bool is_most;
  Wide factor;
};

// A mixed-integer rounding at the root, as a case split on a whole number.
struct Split {
  Row cut;
  Row lower_case;  // where the cut holds without the equation
  Wide lower_factor, upper_factor;
  std::vector<Multiplier> lower_rows, upper_rows;
};

// They rest on the literals that the root has fixed, and on no others.
class Origins {
 public:
  explicit Origins(proof::Proof& proof) : proof_(proof) {}

  // Each returns the origin of the constraint that Constraint::implied_by makes of its rows.

  // Rows of the formula, or clauses and cliques that follow by unit propagation.
  int given(const Row& most, const Row* least = nullptr);
  // The split's cut, once it is tightened and has so many bits.
  int rounding(Split split, int bits);
  // Likewise, for a cut from a multiple of one row.
  int lifting(KnapsackCut knapsack, Row cut, Wide most, Multiplier row, int bits);
  // One end of the constraint, with no coefficient above what it takes to meet that end.
  int clipped(const Constraint& constraint, bool is_most);

  int size() const { return count_of(origins_); }
  // No row has any of the later ones.
  void truncate(int count);
  // Of the origins from `first` on, only those of the constraints are used again.
  void keep_only(int first, const std::vector<Constraint>& constraints);

  // The first comes before the second, and outside any subproof.
  void derive(Span<Multiplier> multipliers);
  void add(proof::Sum& sum, Span<Multiplier> multipliers) const;

 private:
  using Derivation = std::function<proof::Id()>;
  struct End {
    Derivation derive;  // null once it has run
    proof::Id id = 0;
  };

  int add(Derivation most, Derivation least = nullptr);
  proof::Id id_of(int origin, bool is_most);
  proof::Id narrowed(proof::Id constraint, const Row& row, int bits);
  proof::Id finished(proof::Id cut, Row row, int bits);
  proof::Id derive_cut(const Split& split);

  proof::Proof& proof_;
  std::vector<std::array<End, 2>> origins_;  // the least end, and the most
};

}  // namespace maxdpll::branch_and_cut
