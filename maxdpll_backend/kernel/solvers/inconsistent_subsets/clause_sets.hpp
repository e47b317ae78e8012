// Clauses of up to three literals, with a bitset of them for each literal. Weights play no part.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>

#include "util/bits.hpp"

namespace maxdpll::inconsistent_subsets {

// A shorter clause ends with the padding literal, which is always false.
using Triple = std::array<std::uint16_t, 3>;

inline Triple triple(Lit a, Lit b, Lit c) {
  return {static_cast<std::uint16_t>(a), static_cast<std::uint16_t>(b),
          static_cast<std::uint16_t>(c)};
}

// Room for bitsets of clauses, end to end. Each is a whole number of aligned blocks.
class Rows {
 public:
  static constexpr int kBlockWords = 8;
  static constexpr int words_with_room_for(int clauses) {
    return kBlockWords * (clauses / (64 * kBlockWords) + 1);
  }

  Rows(int rows, int most_clauses)
      : blocks_(static_cast<std::size_t>(rows) * words_with_room_for(most_clauses) / kBlockWords) {}
  Word* at(int row, int words) { return reinterpret_cast<Word*>(blocks_.data()) + row * words; }

 private:
  struct alignas(64) Block {
    Word words[kBlockWords];
  };
  std::vector<Block> blocks_;
};

class ClauseSets {
 public:
  ClauseSets(int variables, int most_clauses)
      : padding_(2 * variables),
        clauses_(64 * Rows::words_with_room_for(most_clauses)),
        rows_(padding_ + 2, most_clauses) {}

  Lit padding() const { return padding_; }
  int words() const { return words_; }
  int count() const { return count_; }
  int room() const { return 64 * words_ - count_; }
  int most_clauses() const { return count_of(clauses_); }
  const Triple* data() const { return clauses_.data(); }
  const Triple& operator[](int clause) const { return clauses_[clause]; }

  Word* with(Lit literal) { return rows_.at(literal, words_); }
  Word* padded() { return with(padding_); }
  // Those that propagate.
  Word* alive() { return with(padding_ + 1); }

  // Starts anew with `count` clauses and room for `capacity`. `clause_at` gives a pointer to the
  // literals of each, and whether it is alive.
  template <class ClauseAt>
  void load(int count, int capacity, ClauseAt clause_at) {
    const Lit last = padding_;
    const int words = words_ = Rows::words_with_room_for(capacity);
    std::fill_n(with(0), words * (last + 2), 0);
    for (int first = 0; first < count; first += 64) {
      Word* const column = with(0) + first / 64;
      Word pairs = 0, live = 0, bit = 1;
      for (int index = first; index < std::min(first + 64, count); ++index, bit <<= 1) {
        const auto [clause, is_alive] = clause_at(index);
        const Lit a = (*clause)[0], b = (*clause)[1], c = (*clause)[2];
        std::memcpy(&clauses_[index], clause, sizeof(Triple));
        const bool is_binary = c == last;
        column[a * words] |= bit;
        column[b * words] |= bit;
        // The last two rows are written below, so here they take turns at absorbing the padding.
        column[(c + (is_binary ? index & 1 : 0)) * words] |= bit;
        pairs |= bit & -Word{is_binary};
        live |= bit & -Word{is_alive};
      }
      column[last * words] = pairs;
      column[(last + 1) * words] = live;
    }
    count_ = count;
  }

  // Returns its number. It is not yet alive.
  int add(const Triple& clause) {
    for (Lit literal : clause) insert(with(literal), count_);
    clauses_[count_] = clause;
    return count_++;
  }

 private:
  const Lit padding_;
  int words_ = 0, count_ = 0;
  std::vector<Triple> clauses_;
  Rows rows_;  // for each literal and the padding, then `alive`
};

}  // namespace maxdpll::inconsistent_subsets
