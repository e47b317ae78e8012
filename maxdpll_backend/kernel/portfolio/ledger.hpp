// What each method has cost and brought in one solve, at any depth of nesting.
#pragma once

#include <algorithm>
#include <mutex>

#include "portfolio/method.hpp"

namespace maxdpll {

class Ledger {
 public:
  struct Account {
    const MethodInfo* method;
    Ticks ticks = 0;
    double seconds = 0;
    int turns = 0, models = 0, bounds = 0;
  };

  void note_start(const MethodInfo& method) {
    const std::lock_guard lock(mutex_);
    account_of(method);
    if (&method != &kPlanning) last_ = &method;
  }
  void note_turn(const Account& turn, bool is_last) {
    const std::lock_guard lock(mutex_);
    Account& account = account_of(*turn.method);
    account.ticks += turn.ticks;
    account.seconds += turn.seconds;
    account.turns += turn.turns;
    account.models += turn.models;
    account.bounds += turn.bounds;
    if (is_last) last_ = turn.method;
  }
  void add(const Stats& counters) {
    const std::lock_guard lock(mutex_);
    for (const auto& [name, count] : counters)
      counters_[name] =
          name == "width" ? std::max(counters_[name], count) : counters_[name] + count;
  }

  // In the order of their first turns.
  std::vector<Account> accounts() const {
    const std::lock_guard lock(mutex_);
    return accounts_;
  }
  // The method that ran last, or null.
  const MethodInfo* last() const {
    const std::lock_guard lock(mutex_);
    return last_;
  }
  // Of the portfolios that are gone.
  Stats counters() const {
    const std::lock_guard lock(mutex_);
    return counters_;
  }

 private:
  Account& account_of(const MethodInfo& method) {
    for (Account& account : accounts_)
      if (account.method == &method) return account;
    return accounts_.emplace_back(Account{&method});
  }

  mutable std::mutex mutex_;
  std::vector<Account> accounts_;
  const MethodInfo* last_ = nullptr;
  Stats counters_;
};

}  // namespace maxdpll
