// The C++ runtime allocates a thread's record of exceptions when it first throws one, and glibc
// ends the process if that fails. So each thread gets its record before memory can have run out.
#pragma once

namespace maxdpll {

// False if there is no memory for it even now. The thread must then not throw.
bool try_to_prepare_thread() noexcept;

// For a thread that must go on in any case. It gives up some memory that was set aside, if need be.
struct PreparedThread {
  PreparedThread() noexcept;
};

}  // namespace maxdpll
