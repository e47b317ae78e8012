// Threads for a random search, which has no tree to split: each runs a copy with its own seed.
#pragma once

#include <chrono>
#include <deque>
#include <future>
#include <system_error>

#include "portfolio/subsolver.hpp"

namespace maxdpll {

template <class W>
class Copies final : public Subsolver<W> {
 public:
  Copies(MakeSearch<W> make, Context<W>& context)
      : make_(make), context_(context), first_(make(context)) {}

  void use_threads(int threads) override { threads_ = threads; }

  void run(Ticks ticks) override {
    is_paused_ = false;
    std::vector<std::future<void>> helpers;  // each waits for its thread when it is destroyed
    try {
      if (ticks >= kWorthThreads) start(helpers);
      first_->run(ticks);
      is_paused_ = true;
      for (std::future<void>& helper : helpers) {
        while (helper.wait_for(kLongestWait) != std::future_status::ready) context_.meter.pulse();
        helper.get();
      }
    } catch (...) {
      is_aborted_ = true;
      throw;
    }
  }

  Progress<W> progress() const override { return first_->progress(); }

  void report(Stats& stats) const override {
    first_->report(stats);
    for (const Copy& copy : others_)
      if (copy.search) copy.search->report(stats);
  }

 private:
  static constexpr Ticks kWorthThreads = 1'000'000, kSlice = 50'000;
  static constexpr auto kLongestWait = std::chrono::milliseconds(2);
  struct Aborted {};

  struct alignas(128) Copy {
    Copy(const Context<W>& first, std::uint64_t seed)
        : context(first.formula, first.shared, meter, seed) {}
    Meter meter;
    Context<W> context;
    std::unique_ptr<Subsolver<W>> search;
  };

  void start(std::vector<std::future<void>>& helpers) {
    while (count_of(others_) + 1 < threads_) {
      others_.emplace_back(context_, context_.seed + others_.size() + 1).meter.on_pulse([this] {
        if (is_aborted_ || context_.shared.is_settled()) throw Aborted{};
      });
    }
    helpers.reserve(threads_);
    try {
      for (int i = 0; i + 1 < threads_; ++i)
        helpers.push_back(std::async(std::launch::async, [this, i] { work(others_[i]); }));
    } catch (const std::system_error&) {
      // The system has no more threads.
    }
  }

  void work(Copy& copy) {
    try {
      if (!copy.search) copy.search = make_(copy.context);
      while (!is_paused_ && !context_.shared.is_settled()) copy.search->run(kSlice);
    } catch (const Aborted&) {
    }
  }

  MakeSearch<W> make_;
  Context<W>& context_;
  std::unique_ptr<Subsolver<W>> first_;
  std::deque<Copy> others_;
  int threads_ = 1;
  std::atomic<bool> is_paused_{false}, is_aborted_{false};
};

template <class W, MakeSearch<W> make>
std::unique_ptr<Subsolver<W>> make_copies(Context<W>& context) {
  return std::make_unique<Copies<W>>(make, context);
}

}  // namespace maxdpll
