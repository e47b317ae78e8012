#include "util/thread_storage.hpp"

#include <atomic>
#include <cstdlib>
#include <exception>

namespace maxdpll {
namespace {

// The first is too large for an allocator to cache by size. The second goes back to the system.
constexpr std::size_t kProbeBytes = 1 << 14, kReserveBytes = 1 << 20;

std::atomic<void*> reserve{nullptr};

}  // namespace

bool try_to_prepare_thread() noexcept {
  // Both are volatile, or the compiler would drop the calls.
  void* volatile probe = std::malloc(kProbeBytes);
  if (!probe) return false;
  std::free(probe);
  [[maybe_unused]] const volatile int count = std::uncaught_exceptions();
  return true;
}

PreparedThread::PreparedThread() noexcept {
  if (!try_to_prepare_thread()) {
    std::free(reserve.exchange(nullptr));
    try_to_prepare_thread();
  } else if (!reserve.load(std::memory_order_relaxed)) {
    std::free(reserve.exchange(std::malloc(kReserveBytes)));
  }
}

}  // namespace maxdpll
