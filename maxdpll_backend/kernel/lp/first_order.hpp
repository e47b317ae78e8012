// Prices that are nearly optimal, long before the simplex method has them on a large matrix. It is
// the primal-dual hybrid gradient method with diagonal steps (Pock and Chambolle), reflected and
// drawn towards an anchor (Lu and Yang). A step reads the matrix once.
#pragma once

#include "lp/relaxation.hpp"

namespace maxdpll::lp {

class FirstOrder {
 public:
  // It reads only the rows and the costs. No column is fixed.
  FirstOrder(const Relaxation& relaxation, Meter& meter);

  void step();
  int steps() const { return steps_; }
  const std::vector<Price>& prices() const { return prices_; }

 private:
  struct Unknown {
    double value = 0, anchor = 0;
    double projected = 0;  // within its bounds, which the value may leave
    double weight = 0;     // of its entries
  };

  void restart();

  const Relaxation& relaxation_;
  Meter& meter_;
  std::vector<Unknown> columns_, rows_;  // a row's value is its price
  std::vector<double> reduced_, reflected_;
  std::vector<Price> prices_;
  double balance_ = 1;  // how much further prices move than columns
  int steps_ = 0, last_restart_ = 0;
};

}  // namespace maxdpll::lp
