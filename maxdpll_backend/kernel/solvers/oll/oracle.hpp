// The SAT solver, as core-guided search asks it. Only `pause` and the searches spend on the meter,
// so the solver is whole wherever a stop can strike.
#pragma once

#include "encodings/sink.hpp"
#include "sat/solver.hpp"
#include "util/meter.hpp"

namespace maxdpll::oll {

enum class Answer { kModel, kCore, kGaveUp, kPaused };

constexpr std::int64_t kEndless = std::int64_t{1} << 61;

class Oracle final : public encodings::Sink {
 public:
  explicit Oracle(Meter& own_meter) : meter(own_meter) {}

  using Sink::add;
  Lit fresh() override { return solver.fresh(); }
  // A clause of the formula, or one that defines its last variable.
  void add(Span<Lit> clause) override;
  // A clause that follows from those, or from the top.
  void derive(Span<Lit> clause);
  void pause() override;

  // Work beside the solver's.
  void charge(Ticks ticks) { own_ticks_ += ticks; }
  Ticks ticks() const { return own_ticks_ + solver.counters().ticks; }
  std::int64_t conflicts() const { return solver.counters().conflicts; }

  void begin(std::vector<Lit> assumptions);
  // Goes on with the call until there have been so many conflicts, or ticks, in all.
  Answer search(std::int64_t last_conflict, Ticks deadline);
  // A whole call, in which kModel means only that a model is likely.
  Answer guess(std::vector<Lit> assumptions, std::int64_t most_conflicts);

  void report(Stats& stats) const;

  sat::Solver solver;
  Meter& meter;
  std::function<void(Span<Lit>)> on_added, on_derived;

 private:
  Ticks own_ticks_ = 0, billed_ = 0, usual_refutation_ = 0;
  std::int64_t calls_ = 0, guesses_ = 0;
};

}  // namespace maxdpll::oll
