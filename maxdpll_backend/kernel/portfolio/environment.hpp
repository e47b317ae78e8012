// What all the portfolios of one solve have in common.
#pragma once

#include <chrono>

#include "portfolio/ledger.hpp"
#include "proof/forward.hpp"

namespace maxdpll {

class Portfolio;

struct Environment {
  using Clock = std::chrono::steady_clock;
  // Gives a tree a turn of so many ticks on an executor.
  using Remote = std::function<void(const std::shared_ptr<Portfolio>&, const char* method, Ticks)>;

  explicit Environment(const MethodTable& table)
      : methods(table), is_allowed(table.wide.size(), true) {}

  // For all threads together, under a limit.
  std::optional<double> ticks_left() const {
    if (most_ticks) return std::max<double>(*most_ticks - spent, 0);
    if (!deadline) return std::nullopt;
    const std::chrono::duration<double, std::nano> left = *deadline - Clock::now();
    return threads * std::max(left.count(), 0.0);
  }

  const MethodTable& methods;
  std::vector<bool> is_allowed;    // for each method
  std::vector<std::string> rules;  // of presolve
  // If so, the rules and methods that cannot log serve only inside heuristics.
  bool needs_proof = false;
  std::shared_ptr<proof::Proof> proof;  // even then null, to measure what writing it costs
  std::uint64_t seed = 0;
  // At most one of these, so that the clock has no say in a run that must repeat.
  std::optional<Clock::time_point> deadline;
  std::optional<Ticks> most_ticks;
  // The caller is polled each time that so many more ticks are spent, whatever the clock says.
  std::optional<Ticks> poll_interval;

  // These are set for one call. With an executor there is a spare thread, which only favourites
  // get.
  int threads = 1;
  bool has_spare_thread = false;
  Remote remote;

  Ledger ledger;
  std::atomic<Ticks> spent{0};  // by all threads
};

}  // namespace maxdpll
