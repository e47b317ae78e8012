// Learns an inequality from a conflict, by adding and dividing (Elffers and Nordström).
#pragma once

#include <functional>

#include "solvers/cutting_planes/store.hpp"
#include "util/sparse_set.hpp"

namespace maxdpll::cutting_planes {

class Analysis {
 public:
  // It calls freed(literal) for each literal that it undoes.
  Analysis(Store& store, std::function<void(Lit)> freed, Meter& meter)
      : store_(store),
        trail_(store.trail()),
        freed_(std::move(freed)),
        meter_(meter),
        sum_(trail_.variables()),
        involved_(trail_.variables()) {}

  // After a conflict. False if there is no model. Otherwise it has gone back to the first level at
  // which the lesson forces a literal.
  bool analyse();
  const Inequality& lesson() const { return lesson_; }
  int glue() const { return glue_; }
  const std::vector<Var>& involved() const { return involved_.items(); }

 private:
  // Of the sum, without the present level.
  struct Survey {
    Wide slack;
    std::int64_t largest_free, largest;
  };

  Survey saturate_and_survey();
  void divide_sum(std::int64_t divisor);
  void resolve();
  void round_reason(Lit forced);
  void add_reason(std::int64_t factor);
  void go_back_to_assertion();
  void simplify_lesson(std::int64_t slack);

  Store& store_;
  Derivation* const log_ = store_.log;
  const sat::Trail& trail_;
  const std::function<void(Lit)> freed_;
  Meter& meter_;
  Sum sum_;  // always broken by the trail
  Inequality reason_, lesson_;
  int glue_ = 0;
  SparseSet involved_;
};

}  // namespace maxdpll::cutting_planes
