// Enters one turn in the ledger, even if a stop cuts it short.
#pragma once

#include "portfolio/environment.hpp"

namespace maxdpll {

class Booking {
 public:
  Booking(Ledger& ledger, const MethodInfo& method, Worker& worker, const Meter& meter)
      : account{&method}, ledger_(ledger), worker_(worker), meter_(meter) {}
  Booking(const Booking&) = delete;
  Booking& operator=(const Booking&) = delete;

  // Without this, nothing is entered.
  void start() {
    ledger_.note_start(*account.method);
    account.turns = 1;
    before_ = worker_;
    first_tick_ = meter_.spent();
    began_ = Environment::Clock::now();
  }
  int models() const { return finds ? *finds : account.models; }

  // What nested turns have booked meanwhile is theirs.
  ~Booking() {
    if (account.turns == 0) return;
    const std::chrono::duration<double> seconds = Environment::Clock::now() - began_;
    account.seconds = seconds.count() - (worker_.booked_seconds - before_.booked_seconds);
    account.ticks = meter_.spent() - first_tick_ - (worker_.booked_ticks - before_.booked_ticks);
    if (finds) account.models = std::exchange(*finds, 0);
    worker_.booked_seconds += account.seconds;
    worker_.booked_ticks += account.ticks;
    ledger_.note_turn(account, is_last);
  }

  Ledger::Account account;
  int* finds = nullptr;  // a lane's count of better models, which is taken at the end
  bool is_last = false;

 private:
  Ledger& ledger_;
  Worker& worker_;
  const Meter& meter_;
  Worker before_;
  Ticks first_tick_ = 0;
  Environment::Clock::time_point began_;
};

}  // namespace maxdpll
