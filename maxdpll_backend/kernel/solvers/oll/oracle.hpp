// The SAT solver, as core-guided search asks it.
#pragma once

#include "sat/metered_solver.hpp"

namespace maxdpll::oll {

enum class Answer { kModel, kCore, kGaveUp, kPaused };

constexpr std::int64_t kEndless = std::int64_t{1} << 61;

class Oracle final : public sat::MeteredSolver {
 public:
  using MeteredSolver::MeteredSolver;

  using Sink::add;
  // A clause of the formula, or one that defines its last variable.
  void add(Span<Lit> clause) override;
  // A clause that follows from those, or from the top.
  void derive(Span<Lit> clause);

  void begin(std::vector<Lit> assumptions);
  // Goes on with the call until there have been so many conflicts, or ticks, in all.
  Answer search(std::int64_t last_conflict, Ticks deadline);
  // A new call, in which kModel means only that a model is likely. If it pauses, `search` goes on.
  Answer guess(std::vector<Lit> assumptions, std::int64_t most_conflicts,
               Ticks deadline = kEndless);

  void report(Stats& stats) const;

  std::function<void(Span<Lit>)> on_added, on_derived, on_core;

 private:
  Ticks usual_refutation_ = 0;
  std::int64_t calls_ = 0, guesses_ = 0;
};

}  // namespace maxdpll::oll
