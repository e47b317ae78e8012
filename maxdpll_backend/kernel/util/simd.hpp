// Run-time choice of vector instructions. The build itself assumes only the baseline processor.
#pragma once

#include <atomic>
#include <type_traits>

namespace maxdpll {

// The width of a vector register in bytes: 16 (portable), 32 (AVX2) or 64 (AVX-512).
template <int Bytes>
using VectorBytes = std::integral_constant<int, Bytes>;

#if defined(__x86_64__)
inline int widest_vector_bytes() {
  __builtin_cpu_init();  // This may run before the compiler's own initialiser.
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
      !__builtin_cpu_supports("bmi2"))
    return 16;
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq");
  return avx512 ? 64 : 32;
}
#else
inline int widest_vector_bytes() { return 16; }
#endif

// Tests lower it to reach the narrower paths.
inline std::atomic<int> vector_bytes{widest_vector_bytes()};

#if defined(__x86_64__)
template <class Body>
__attribute__((target("avx2,fma,bmi,bmi2,popcnt"), flatten)) auto with_avx2(Body& body) {
  return body(VectorBytes<32>{});
}
template <class Body>
__attribute__((target("avx512f,avx512vl,avx512bw,avx512dq,avx2,fma,bmi,bmi2,popcnt"), flatten)) auto
with_avx512(Body& body) {
  return body(VectorBytes<64>{});
}
#endif

// For the large functions that a body calls. Clang's `flatten` goes only one call deep, and would
// leave them with the baseline's instructions.
#if defined(__clang__)
#define MAXDPLL_VECTORISED __attribute__((always_inline)) inline
#else
#define MAXDPLL_VECTORISED inline
#endif

// Calls body(VectorBytes<N>{}). The body and all that it calls are inlined and compiled once for
// each instruction set, so keep it to the hot loops. `Widest` spares compiling what does not pay.
template <int Widest = 64, class Body>
auto with_vectors(Body&& body) {
#if defined(__x86_64__)
  const int bytes = vector_bytes.load(std::memory_order_relaxed);
  if constexpr (Widest >= 64) {
    if (bytes >= 64) return with_avx512(body);
  }
  if (bytes >= 32) return with_avx2(body);
#endif
  return body(VectorBytes<16>{});
}

}  // namespace maxdpll
