// Encodings of counts.
#include <cmath>

#include "encodings/at_most.hpp"
#include "formula/formula.hpp"

namespace maxdpll::encodings {
namespace {

// Ogawa, Liu, Hasegawa, Koshimura and Fujita (2013). A count has two digits, each in unary.
class ModuloTotalizer {
 public:
  ModuloTotalizer(int most, Sink& sink)
      : most_(most), base_(std::max(2, static_cast<int>(std::sqrt(most + 1)))), sink_(sink) {}

  void encode(Span<Lit> literals) {
    const Count total = count(literals);
    if (count_of(total.high) <= most_ / base_) return;
    for (int digit = most_ % base_ + 1; digit < count_of(total.low); ++digit)
      sink_.add({negated(total.high.back()), negated(total.low[digit])});
  }

 private:
  // Entry i says that the digit is i. That for 0 is kNoLit, whose negation is left out of a clause.
  using Digit = std::vector<Lit>;
  struct Count {
    Digit low, high;
  };

  Digit fresh_digit(int largest) {
    Digit digit{kNoLit};
    while (count_of(digit) <= largest) digit.push_back(sink_.fresh());
    return digit;
  }

  Count count(Span<Lit> literals) {
    if (literals.size() == 1) return {{kNoLit, literals[0]}, {kNoLit}};
    const Lit* const middle = literals.begin() + literals.size() / 2;
    const Count left = count({literals.begin(), middle}), right = count({middle, literals.end()});
    sink_.pause();
    const int low_sum = count_of(left.low) + count_of(right.low) - 2;
    const Lit carry = low_sum >= base_ ? sink_.fresh() : kNoLit;
    // A high digit beyond the most has no variable, so whatever would need one is forbidden.
    const Count sum{fresh_digit(std::min(low_sum, base_ - 1)),
                    fresh_digit(std::min(count_of(literals), most_) / base_)};
    for (int i = 0; i < count_of(left.low); ++i) {
      for (int j = i == 0; j < count_of(right.low); ++j) {
        const Lit a = negated(left.low[i]), b = negated(right.low[j]);
        sink_.add({a, b, carry, i + j < base_ ? sum.low[i + j] : kNoLit});
        if (i + j > base_) sink_.add({a, b, sum.low[i + j - base_]});
      }
    }
    const auto high = [&](int digit) {
      return digit < count_of(sum.high) ? sum.high[digit] : kNoLit;
    };
    for (int i = 0; i < count_of(left.high); ++i) {
      for (int j = 0; j < count_of(right.high); ++j) {
        const Lit a = negated(left.high[i]), b = negated(right.high[j]);
        if (i + j > 0) sink_.add({a, b, high(i + j)});
        if (carry != kNoLit) sink_.add({a, b, negated(carry), high(i + j + 1)});
      }
    }
    return sum;
  }

  const int most_, base_;
  Sink& sink_;
};

}  // namespace

// Few literals become pairs. More get the counter below, which is linear in their number.
void at_most_one(Span<Lit> literals, Sink& sink) {
  if (count_of(literals) > kLargestPairwise) return sequential_counter(literals, 1, sink);
  for (std::size_t i = 0; i < literals.size(); ++i)
    for (std::size_t j = 0; j < i; ++j) sink.add({negated(literals[i]), negated(literals[j])});
}

// Sinz (2005). Entry k says that more than k of the literals so far are true.
void sequential_counter(Span<Lit> literals, int most, Sink& sink) {
  std::vector<Lit> before(most, kNoLit), after(most);
  before[0] = literals[0];
  for (int index = 1; index < count_of(literals); ++index) {
    const Lit unless = negated(literals[index]);
    const int left = count_of(literals) - 1 - index;
    if (before.back() != kNoLit) sink.add({negated(before.back()), unless});
    std::fill(after.begin(), after.end(), kNoLit);
    // A count that the remaining literals cannot raise too far is of no interest.
    for (int k = std::max(0, most - left); k < std::min(most, index + 1); ++k) {
      after[k] = sink.fresh();
      if (before[k] != kNoLit) sink.add({negated(before[k]), after[k]});
      sink.add({k > 0 ? negated(before[k - 1]) : kNoLit, unless, after[k]});
    }
    before.swap(after);
    sink.pause();
  }
}

void modulo_totalizer(Span<Lit> literals, int most, Sink& sink) {
  ModuloTotalizer(most, sink).encode(literals);
}

}  // namespace maxdpll::encodings
