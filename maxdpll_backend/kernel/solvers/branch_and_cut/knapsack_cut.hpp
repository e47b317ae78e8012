// A cut that one row implies, in a proof. A table says how heavy the literals must be to reach each
// total in the cut (Demirović, McCreesh, McIlree, Nordström, Oertel and Sidorov). Literals with the
// same coefficient there count as one class, so the table is small.
#pragma once

#include "proof/proof.hpp"

namespace maxdpll::branch_and_cut {

class KnapsackCut {
 public:
  // Its size in the row and its coefficient in the cut are positive.
  void add(Lit literal, Wide size, Wide coefficient) {
    classes_[coefficient].push_back({literal, size});
  }

  // At most about so many terms are written for this bound.
  double length(Wide most) const;
  // The premise is the row, times the factor. But for fixed literals, the cut says that the
  // coefficients add up to at most `most`.
  proof::Id derive(proof::Proof& proof, const Row& cut, Wide most, proof::Id premise,
                   Wide factor) const;

 private:
  std::map<Wide, std::vector<Term>> classes_;
};

}  // namespace maxdpll::branch_and_cut
