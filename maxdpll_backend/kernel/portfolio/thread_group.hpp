// The threads that work on a job, and the caller's hold on them.
#pragma once

#include "portfolio/job.hpp"

namespace maxdpll {

// Called every few milliseconds on the calling thread. It stops the work by throwing. The argument
// says that the moment was chosen by ticks alone, so that a stop there repeats exactly.
using Poll = std::function<void(bool is_on_schedule)>;

// The calling thread's meter, for the length of one call from Python.
class Caller {
 public:
  Caller(Environment& environment, const Poll& poll);
  Caller(const Caller&) = delete;
  Caller& operator=(const Caller&) = delete;
  ~Caller() { pass_on_ticks(); }

  Ticks pass_on_ticks() {
    const Ticks fresh = meter.spent() - passed_;
    passed_ += fresh;
    return environment.spent += fresh;
  }

  Environment& environment;
  Meter meter;
  // Looks at the other threads at each pulse, and may throw.
  std::function<void()> check;

 private:
  void pulse();

  const Poll& poll_;
  Environment::Clock::time_point due_;
  Ticks passed_ = 0, next_on_schedule_;
};

// Takes turns on `threads` threads, the caller among them, until they have spent about `ticks` or
// the job is settled. Threads that the system refuses are done without.
void run_job(Job& job, Caller& caller, Ticks ticks, int threads, int method);

}  // namespace maxdpll
