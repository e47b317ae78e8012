// A SAT solver that takes any hard constraint, and whose work is billed to a meter. Only `pause`
// spends, so the solver is whole wherever a stop can strike.
#pragma once

#include "encodings/at_most.hpp"
#include "params/sat.hpp"
#include "sat/solver.hpp"
#include "util/meter.hpp"

namespace maxdpll::sat {

class MeteredSolver : public encodings::Sink {
 public:
  explicit MeteredSolver(Meter& own_meter) : meter(own_meter) {}

  using Sink::add;
  Lit fresh() override { return solver.fresh(); }
  void add(Span<Lit> clause) override { solver.add_clause(clause); }
  void add_group(Span<Lit> group) {
    may_encode ? encodings::at_most_one(group, *this) : solver.add_row(Row::counting(group, 1));
  }
  // An encoding's helpers let shorter clauses be learned, but many rows' would fill the memory.
  void add_row(const Row& row) {
    if (!may_encode) return solver.add_row(row);
    const int before = solver.variables();
    spare_helpers_ += params::sat::kHelpersPerTerm * count_of(row.terms);
    if (spare_helpers_ <= 0 || !encodings::at_most_if_small(row, *this)) solver.add_row(row);
    spare_helpers_ -= solver.variables() - before;
  }

  void pause() override { meter.spend(ticks() - std::exchange(billed_, ticks())); }
  // Work beside the solver's.
  void charge(Ticks ticks) { own_ticks_ += ticks; }
  Ticks ticks() const { return own_ticks_ + solver.counters().ticks; }
  std::int64_t conflicts() const { return solver.counters().conflicts; }

  Solver solver;
  Meter& meter;
  bool may_encode = true;  // a proof knows nothing of an encoding's helpers

 private:
  Ticks own_ticks_ = 0, billed_ = 0;
  std::int64_t spare_helpers_ = params::sat::kSpareHelpers;
};

}  // namespace maxdpll::sat
