// The vocabulary that every part of the kernel shares.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "params/units.hpp"

namespace maxdpll {

using Var = std::int32_t;  // from 0
using Lit = std::int32_t;  // 2 * variable, plus 1 if negated
constexpr Lit kNoLit = -1;

constexpr Lit literal_of(Var variable, bool value) { return 2 * variable + (value ? 0 : 1); }
constexpr Var var_of(Lit literal) { return literal >> 1; }
constexpr bool is_positive(Lit literal) { return (literal & 1) == 0; }
constexpr Lit negated(Lit literal) { return literal ^ 1; }
constexpr Lit from_dimacs(std::int32_t number) {
  return literal_of((number > 0 ? number : -number) - 1, number > 0);
}

using Model = std::vector<std::uint8_t>;  // 0 or 1 for each variable
inline bool holds(const Model& model, Lit literal) {
  return model[var_of(literal)] != (literal & 1);
}
inline void make_true(Model& model, Lit literal) { model[var_of(literal)] = is_positive(literal); }

// Code that handles weights is a template on W, which is one of these two.
using Narrow = std::int64_t;
using Wide = __int128;

// The weight of a hard clause. All soft weights together stay below half of it, so that a sum of
// three weights or costs cannot overflow.
template <class W>
constexpr W kHard = W{1} << (8 * sizeof(W) - 3);

// The paper's ⊕: a sum that stops at the hard weight.
template <class W>
constexpr W capped_sum(W a, W b) {
  return a + b < kHard<W> ? a + b : kHard<W>;
}

// Neither is negative.
inline Wide greatest_common_divisor(Wide a, Wide b) {
  while (b != 0) a = std::exchange(b, a % b);
  return a;
}
// The divisor is positive.
inline Wide floor_quotient(Wide number, Wide divisor) {
  const Wide quotient = number / divisor;
  return quotient - (quotient * divisor > number);
}
inline Wide ceiling_quotient(Wide number, Wide divisor) {
  return -floor_quotient(-number, divisor);
}

using Stats = std::map<std::string, std::uint64_t>;

#ifdef MAXDPLL_CHECKS
constexpr bool kChecks = true;
#else
constexpr bool kChecks = false;
#endif

// Evaluated only in a build with checks.
#define MAXDPLL_INVARIANT(condition)                                           \
  do {                                                                         \
    if (::maxdpll::kChecks && !(condition))                                    \
      throw std::logic_error("broken invariant in " __FILE__ ": " #condition); \
  } while (false)

template <class Container>
int count_of(const Container& container) {
  return static_cast<int>(container.size());
}

// A read-only view of consecutive items.
template <class T>
class Span {
 public:
  Span(const T* first, const T* last) : first_(first), last_(last) {}
  Span(const std::vector<T>& items) : Span(items.data(), items.data() + items.size()) {}
  const T* begin() const { return first_; }
  const T* end() const { return last_; }
  std::size_t size() const { return static_cast<std::size_t>(last_ - first_); }
  bool empty() const { return first_ == last_; }
  const T& operator[](std::size_t position) const { return first_[position]; }

 private:
  const T* first_;
  const T* last_;
};

}  // namespace maxdpll
