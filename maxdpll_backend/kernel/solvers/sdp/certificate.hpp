// Turns approximate multipliers into a bound that holds in spite of rounding.
#pragma once

#include "solvers/sdp/form.hpp"
#include "util/meter.hpp"

namespace maxdpll::sdp {

// Subtracting the inequalities leaves c + sᵀAs, which is at most the form. If A + Diag(d) is
// positive semidefinite, that is at least c - Σd for all signs. A Cholesky factorisation shows that
// it is.
class Certificate {
 public:
  explicit Certificate(Meter& meter) : meter_(meter) {}

  // Whether the form is shown to exceed `target` everywhere. `diagonal` is a guess at d: any guess
  // is safe, since it is shifted until c - Σd meets the target.
  bool proves(const Form& form, const std::vector<Triangle>& triangles,
              const std::vector<Pentagon>& pentagons, const std::vector<float>& diagonal,
              double target);

 private:
  bool factorise(int size);

  Meter& meter_;
  std::vector<double> matrix_;
};

}  // namespace maxdpll::sdp
