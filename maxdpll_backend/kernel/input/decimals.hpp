// Weights in decimal notation, as whole multiples of one unit. What does not fit 128 bits is left
// to maxdpll_backend/weights.py.
#pragma once

#include <algorithm>
#include <charconv>
#include <optional>
#include <string_view>

#include "util/types.hpp"

namespace maxdpll {

// digits * 10^exponent
struct Decimal {
  Wide digits;
  int exponent;
};

// Takes `-12.5e-3` and the like.
inline std::optional<Decimal> parse_decimal(std::string_view text) {
  constexpr int kMostDigits = 36, kLargestExponent = 400;
  const char* at = text.data();
  const char* const end = at + text.size();
  const bool is_negative = at != end && *at == '-';
  Decimal number{0, 0};
  int count = 0;
  bool is_fraction = false;
  for (at += is_negative; at != end && *at != 'e' && *at != 'E'; ++at) {
    if (*at == '.' && !std::exchange(is_fraction, true)) continue;
    if (*at < '0' || *at > '9' || ++count > kMostDigits) return std::nullopt;
    number.digits = 10 * number.digits + (*at - '0');
    number.exponent -= is_fraction;
  }
  if (count == 0) return std::nullopt;
  if (at != end) {
    at += 1 + (end - at > 1 && at[1] == '+');
    int power = 0;
    const auto [stop, error] = std::from_chars(at, end, power);
    if (error != std::errc() || stop != end) return std::nullopt;
    if (power > kLargestExponent || power < -kLargestExponent) return std::nullopt;
    number.exponent += power;
  }
  if (is_negative) number.digits = -number.digits;
  return number;
}

// Returns the greatest unit that divides them all, and leaves each number's multiple in its digits.
inline std::optional<Decimal> divide_by_common_unit(std::vector<Decimal>& numbers) {
  Decimal unit{0, 0};
  for (const Decimal& number : numbers)
    if (number.digits != 0) unit.exponent = std::min(unit.exponent, number.exponent);
  for (Decimal& number : numbers) {
    for (; number.digits != 0 && number.exponent > unit.exponent; --number.exponent) {
      if (number.digits > kHard<Wide> / 10 || number.digits < -kHard<Wide> / 10)
        return std::nullopt;
      number.digits *= 10;
    }
    if (unit.digits != 1)
      unit.digits = greatest_common_divisor(std::max(number.digits, -number.digits), unit.digits);
  }
  if (unit.digits == 0) return Decimal{1, 0};
  if (unit.digits > 1)
    for (Decimal& number : numbers) number.digits /= unit.digits;
  return unit;
}

}  // namespace maxdpll
