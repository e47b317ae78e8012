// Sparse matrices and vectors.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>

#include "util/bits.hpp"

namespace maxdpll::lp {

template <class Value>
struct EntryOf {
  int index;
  Value value;
};

// The rows of a matrix, or its columns, stored end to end.
template <class Value>
struct ListsOf {
  using Item = EntryOf<Value>;

  int size() const { return count_of(starts) - 1; }
  Span<Item> operator[](int list) const {
    return {entries.data() + starts[list], entries.data() + starts[list + 1]};
  }
  std::size_t bytes() const { return sizeof(Item) * entries.size() + 4 * starts.size(); }
  void end_list() { starts.push_back(count_of(entries)); }
  void clear() {
    starts.assign(1, 0);
    entries.clear();
  }
  void transpose(const ListsOf& other, int lists) {
    starts.assign(lists + 2, 0);
    for (const Item& entry : other.entries) ++starts[entry.index + 2];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    entries.resize(other.entries.size());
    for (int list = 0; list < other.size(); ++list)
      for (const Item& entry : other[list])
        entries[starts[entry.index + 1]++] = {list, entry.value};
    starts.pop_back();
  }

  std::vector<int> starts{0};
  std::vector<Item> entries;
};

// Coefficients are whole numbers that a float holds exactly, times a power of two.
using Entry = EntryOf<float>;
using Lists = ListsOf<float>;
constexpr int kCoefficientBits = 24;

// One cache line, so that vector instructions can load from it.
struct alignas(64) Line {
  static constexpr int kLength = 8;
  double numbers[kLength];
};

template <int Bytes>
struct DoubleVector {
  typedef double Type __attribute__((vector_size(Bytes), may_alias));
};

// A vector with a bit for each place that may not be zero. Visiting and clearing it take time for
// those places alone, and for a sixty-fourth of the rest. Past its size it is all zeros, up to
// the end of a line at least.
class Scatter {
 public:
  int size() const { return size_; }
  double operator[](int index) const { return values()[index]; }
  const double* values() const { return reinterpret_cast<const double*>(lines_.data()); }

  // To zeros.
  void reset(int size) {
    if (is_full_) {
      std::fill_n(lines_.begin(), (size_ + Line::kLength - 1) / Line::kLength, Line{});
    } else {
      for_each([&](int index, double) { unmarked()[index] = 0; });
    }
    std::fill_n(marks_.begin(), words_for(size_), 0);
    is_full_ = false;
    size_ = 0;
    extend(size);
  }
  void extend(int size) {
    size_ = size;
    if (words_for(size) <= count_of(marks_)) return;
    marks_.resize(words_for(size));
    lines_.resize(marks_.size() * 64 / Line::kLength);
  }
  void add(int index, double amount) {
    unmarked()[index] += amount;
    insert(marks_.data(), index);
  }
  // For work on most places, where marking each would cost more than it saves.
  double* all() {
    is_full_ = true;
    return unmarked();
  }
  template <class Value>
  void add_multiple(double factor, Span<EntryOf<Value>> entries) {
    if (!is_full_) {
      for (const auto& entry : entries) add(entry.index, factor * entry.value);
      return;
    }
    double* const numbers = unmarked();
#pragma GCC unroll 4
    for (const auto& entry : entries) numbers[entry.index] += factor * entry.value;
  }
  bool is_full() const { return is_full_; }
  int marked() const {
    if (is_full_) return size_;
    // Most words are empty, and the baseline processor has no instruction that counts bits.
    int count = 0;
    for (int word = 0; word < words_for(size_); ++word)
      if (marks_[word]) count += bit_count(marks_[word]);
    return count;
  }

  // Calls visit(index, value) for each marked place. It may not add any.
  template <class Visit>
  void for_each(Visit visit) const {
    const double* const numbers = values();
    if (is_full_) {
      for (int index = 0, size = size_; index < size; ++index) visit(index, numbers[index]);
    } else {
      for_each_member(marks_.data(), words_for(size_),
                      [&](int index) { visit(index, numbers[index]); });
    }
  }
  // In these two, visit(index, value) may add to places that are still to come. The vector was not
  // used through `all`.
  template <class Visit>
  void ascending(Visit visit) {
    for (int word = 0; word < words_for(size_); ++word) {
      for (Word left = marks_[word]; left;) {
        const int bit = lowest_bit(left);
        visit(64 * word + bit, unmarked()[64 * word + bit]);
        left = marks_[word] & (~Word{1} << bit);
      }
    }
  }
  template <class Visit>
  void descending(Visit visit) {
    for (int word = words_for(size_); word-- > 0;) {
      for (Word left = marks_[word]; left;) {
        const int bit = 63 - __builtin_clzll(left);
        visit(64 * word + bit, unmarked()[64 * word + bit]);
        left = marks_[word] & (bit_of(bit) - 1);
      }
    }
  }

 private:
  double* unmarked() { return reinterpret_cast<double*>(lines_.data()); }

  std::vector<Line> lines_;
  Bits marks_;
  int size_ = 0;
  bool is_full_ = false;
};

// The entries of a vector that are at least so large. Picking them out takes no branch.
class Nonzeros {
 public:
  Span<EntryOf<double>> entries() const { return {room_.data(), room_.data() + count_}; }

  void clear() { count_ = 0; }
  void take(const Scatter& vector, double least) {
    pick(vector.size(), least, [&](auto visit) { vector.for_each(visit); });
  }
  void take(const double* numbers, int stride, int size, double least) {
    pick(size, least, [&](auto visit) {
      for (int index = 0; index < size; ++index) visit(index, numbers[stride * index]);
    });
  }

 private:
  template <class ForEach>
  void pick(int size, double least, ForEach for_each) {
    if (count_of(room_) <= size) room_.resize(size + 1);
    EntryOf<double>* next = room_.data();
    for_each([&](int index, double value) {
      *next = {index, value};
      next += std::abs(value) >= least;
    });
    count_ = static_cast<int>(next - room_.data());
  }

  std::vector<EntryOf<double>> room_;
  int count_ = 0;
};

}  // namespace maxdpll::lp
