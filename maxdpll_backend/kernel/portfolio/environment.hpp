// What all the portfolios of one solve have in common.
#pragma once

#include <chrono>

#include "portfolio/ledger.hpp"

namespace maxdpll {

class Portfolio;

struct Environment {
  using Clock = std::chrono::steady_clock;
  // Gives a tree a turn of so many ticks on an executor.
  using Remote = std::function<void(const std::shared_ptr<Portfolio>&, const char* method, Ticks)>;

  explicit Environment(const MethodTable& table)
      : methods(table), is_allowed(table.wide.size(), true) {}

  const MethodTable& methods;
  std::vector<bool> is_allowed;    // for each method
  std::vector<std::string> rules;  // of presolve
  std::uint64_t seed = 0;
  std::optional<Clock::time_point> deadline;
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
