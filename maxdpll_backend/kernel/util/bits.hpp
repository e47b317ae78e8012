// Sets of small numbers as arrays of words. The caller owns the words and knows how many there are.
#pragma once

#include "util/types.hpp"

namespace maxdpll {

using Word = std::uint64_t;
using Bits = std::vector<Word>;

constexpr int words_for(int bits) { return (bits + 63) / 64; }
constexpr Word bit_of(int item) { return Word{1} << (item & 63); }
inline int lowest_bit(Word word) { return __builtin_ctzll(word); }
inline int bit_count(Word word) { return __builtin_popcountll(word); }

inline bool has(const Word* set, int item) { return (set[item >> 6] >> (item & 63)) & 1; }
inline void insert(Word* set, int item) { set[item >> 6] |= bit_of(item); }
inline void erase(Word* set, int item) { set[item >> 6] &= ~bit_of(item); }

inline void intersect(Word* set, const Word* other, int words) {
  for (int i = 0; i < words; ++i) set[i] &= other[i];
}
inline void subtract(Word* set, const Word* other, int words) {
  for (int i = 0; i < words; ++i) set[i] &= ~other[i];
}
inline int count_common(const Word* a, const Word* b, int words) {
  int count = 0;
  for (int i = 0; i < words; ++i) count += bit_count(a[i] & b[i]);
  return count;
}
inline int count_members(const Word* set, int words) { return count_common(set, set, words); }

// These return -1 if there is none.
inline int first_common(const Word* a, const Word* b, int words) {
  for (int i = 0; i < words; ++i)
    if (const Word both = a[i] & b[i]) return 64 * i + lowest_bit(both);
  return -1;
}
inline int first_member(const Word* set, int words) { return first_common(set, set, words); }
inline int last_member(const Word* set, int words) {
  for (int i = words - 1; i >= 0; --i)
    if (set[i]) return 64 * i + 63 - __builtin_clzll(set[i]);
  return -1;
}

// Each word is read once, before its members are visited.
template <class Visit>
void for_each_common(const Word* a, const Word* b, int words, Visit visit) {
  for (int i = 0; i < words; ++i)
    for (Word left = a[i] & b[i]; left; left &= left - 1) visit(64 * i + lowest_bit(left));
}
template <class Visit>
void for_each_member(const Word* set, int words, Visit visit) {
  for_each_common(set, set, words, visit);
}

inline void fill_first(Bits& set, int count, int words) {
  set.assign(words, 0);
  for (int i = 0; i < count / 64; ++i) set[i] = ~Word{0};
  if (count % 64) set[count / 64] = bit_of(count) - 1;
}

class BitMatrix {
 public:
  void reset(int rows, int words) {
    words_ = words;
    bits_.assign(static_cast<std::size_t>(rows) * words, 0);
  }
  int words() const { return words_; }
  Word* operator[](int row) { return bits_.data() + static_cast<std::size_t>(row) * words_; }
  const Word* operator[](int row) const {
    return bits_.data() + static_cast<std::size_t>(row) * words_;
  }

 private:
  int words_ = 0;
  Bits bits_;
};

}  // namespace maxdpll
