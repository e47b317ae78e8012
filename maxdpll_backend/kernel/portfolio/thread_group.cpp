#include "portfolio/thread_group.hpp"

#include <condition_variable>
#include <system_error>

#include "params/policy.hpp"
#include "portfolio/lease.hpp"
#include "util/thread_storage.hpp"

namespace maxdpll {
namespace {

using namespace params::portfolio;

constexpr std::chrono::milliseconds kPollPause{kMillisecondsBetweenPolls};

class ThreadGroup {
 public:
  ThreadGroup(Job& job, Caller& caller, Ticks deadline, int method)
      : job_(job),
        caller_(caller),
        environment_(caller.environment),
        deadline_(deadline),
        method_(method) {}

  void run(int threads) {
    caller_.check = [this] { check(); };
    guarded([&] {
      start_helpers(threads - 1);
      Worker worker;
      work(worker, caller_.meter, [&] { return caller_.pass_on_ticks(); });
      await_helpers();
    });
    change([&] { may_begin_ = true; });
    for (std::thread& helper : helpers_) helper.join();
    caller_.check = nullptr;
    environment_.threads = 1;
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  struct Aborted {};

  void check() const {
    if (is_aborted_) throw Aborted{};
  }

  template <class Action>
  void change(Action action) {
    const std::lock_guard lock(mutex_);
    action();
    changed_.notify_all();
  }

  template <class Action>
  void guarded(Action action) {
    try {
      action();
    } catch (const Aborted&) {
    } catch (...) {
      change([&] {
        if (!failure_) failure_ = std::current_exception();
      });
      is_aborted_ = true;
    }
  }

  // One at a time, so that none takes the memory that another has just found for its storage.
  void start_helpers(int count) {
    helpers_.reserve(count);
    try {
      for (int index = 1; index <= count; ++index) {
        helpers_.emplace_back([this, index] { serve(index); });
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return arrived_ == index; });
      }
    } catch (const std::system_error&) {
      // The system has no more threads.
    }
    environment_.threads = 1 + count_of(helpers_);
    change([&] { may_begin_ = true; });
  }

  void serve(int index) {
    const bool can_throw = try_to_prepare_thread();
    change([&] { ++arrived_; });
    if (std::unique_lock lock(mutex_); can_throw) changed_.wait(lock, [&] { return may_begin_; });
    if (can_throw) guarded([&] { help(index); });
    change([&] { ++left_; });
  }

  void help(int index) {
    Worker worker{index};
    Meter meter;
    Ticks passed = 0;
    const auto pass_on_ticks = [&] {
      const Ticks fresh = meter.spent() - passed;
      passed += fresh;
      return environment_.spent += fresh;
    };
    meter.on_pulse([&] {
      pass_on_ticks();
      check();
    });
    work(worker, meter, pass_on_ticks);
  }

  template <class PassOnTicks>
  void work(Worker& worker, Meter& meter, PassOnTicks pass_on_ticks) {
    for (Ticks left; (left = deadline_ - pass_on_ticks()) > 0 && !job_.is_settled();) {
      check();
      if (!job_.take_turn(worker, meter, std::min(left, kLongestTurn), method_)) idle(meter);
    }
  }

  // A helper's last node can take seconds, and only the caller's pulse can stop it.
  void await_helpers() {
    std::unique_lock lock(mutex_);
    while (!changed_.wait_for(lock, kPollPause, [&] { return left_ == count_of(helpers_); })) {
      lock.unlock();
      caller_.meter.pulse();
      lock.lock();
    }
  }

  Job& job_;
  Caller& caller_;
  Environment& environment_;
  const Ticks deadline_;
  const int method_;
  std::vector<std::thread> helpers_;
  std::atomic<bool> is_aborted_{false};
  std::mutex mutex_;  // for the rest
  std::condition_variable changed_;
  int arrived_ = 0, left_ = 0;
  bool may_begin_ = false;
  std::exception_ptr failure_;
};

}  // namespace

Caller::Caller(Environment& own_environment, const Poll& poll)
    : environment(own_environment),
      poll_(poll),
      due_(Environment::Clock::now() + kPollPause),
      next_on_schedule_(environment.spent) {
  meter.on_pulse([this] { pulse(); });
}

void Caller::pulse() {
  const Ticks spent = pass_on_ticks();
  if (check) check();
  const bool is_on_schedule = environment.poll_interval && spent >= next_on_schedule_;
  if (!is_on_schedule && Environment::Clock::now() < due_) return;
  if (is_on_schedule) next_on_schedule_ = spent + *environment.poll_interval;
  poll_(is_on_schedule);
  due_ = Environment::Clock::now() + kPollPause;
}

void run_job(Job& job, Caller& caller, Ticks ticks, int threads, int method) {
  const Ticks deadline = caller.pass_on_ticks() + ticks;
  // Starting threads costs more than a small search does.
  const Ticks alone_until = threads > 1 ? std::min(deadline, kSoloTicks) : deadline;
  Worker worker;
  for (Ticks left; (left = alone_until - caller.pass_on_ticks()) > 0 && !job.is_settled();) {
    if (!job.take_turn(worker, caller.meter, left, method))
      throw std::logic_error("no method suits this formula");
    caller.meter.spend(1);
  }
  if (caller.pass_on_ticks() < deadline && !job.is_settled())
    ThreadGroup(job, caller, deadline, method).run(threads);
}

}  // namespace maxdpll
