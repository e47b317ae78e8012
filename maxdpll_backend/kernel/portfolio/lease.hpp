// Meters that work for other meters. A lane's ticks are its thread's too, and a nested lane's are
// those of the lane that it is nested in. So a stop reaches any depth at the next pulse.
#pragma once

#include <chrono>
#include <thread>

#include "util/meter.hpp"

namespace maxdpll {

class Lease {
 public:
  // `check` runs at each pulse, and may throw.
  Lease(Meter& meter, Meter& owner, std::function<void()> check = nullptr)
      : meter_(meter),
        owner_(owner),
        check_(std::move(check)),
        began_(meter.spent()),
        passed_(began_) {
    meter.on_pulse([this] {
      owner_.charge(meter_.spent() - passed_);
      passed_ = meter_.spent();
      owner_.pulse();
      if (check_) check_();
    });
  }
  Lease(const Lease&) = delete;
  Lease& operator=(const Lease&) = delete;
  ~Lease() {
    meter_.on_pulse(nullptr);
    owner_.charge(meter_.spent() - passed_);
  }

  Ticks spent() const { return meter_.spent() - began_; }

 private:
  Meter &meter_, &owner_;
  const std::function<void()> check_;
  const Ticks began_;
  Ticks passed_;
};

// For a thread that has nothing to do until another has done something.
inline void idle(Meter& meter) {
  std::this_thread::sleep_for(std::chrono::microseconds(100));
  meter.pulse();
}

}  // namespace maxdpll
