// Clauses of three literals or more, end to end. A binary clause lives only in its two watches.
#pragma once

#include <algorithm>

#include "formula/clause_list.hpp"

namespace maxdpll::sat {

using ClauseRef = std::int32_t;

// A view of one, which adding a clause invalidates.
class Clause {
 public:
  static constexpr int kHeader = 3;
  enum Flag { kLearned = 1, kGarbage = 2, kVivified = 4 };

  explicit Clause(std::int32_t* words) : words_(words) {}

  int size() const { return words_[kSize]; }
  Lit* begin() const { return words_ + kHeader; }
  Lit* end() const { return begin() + size(); }
  Span<Lit> literals() const { return {begin(), end()}; }
  // Where the last search for a watch ended (Gent).
  std::int32_t& resume_at() const { return words_[kResumeAt]; }

  bool is(Flag flag) const { return (words_[kStatus] & flag) != 0; }
  void set(Flag flag) { words_[kStatus] |= flag; }
  // How many reductions there have been since it was learned or took part in a conflict.
  int age() const { return field(kAgeShift, kOldest); }
  void set_age(int age) { set_field(kAgeShift, kOldest, age); }
  // How many levels its literals had (Audemard and Simon).
  int glue() const { return field(kGlueShift, kMostGlue); }
  void set_glue(int glue) { set_field(kGlueShift, kMostGlue, glue); }

 private:
  enum { kSize, kResumeAt, kStatus };  // the header
  // The status has the flags, then the age, then the glue.
  static constexpr int kAgeShift = 3, kOldest = (1 << 8) - 1;
  static constexpr int kGlueShift = 11, kMostGlue = (1 << 20) - 1;

  int field(int shift, int most) const { return words_[kStatus] >> shift & most; }
  void set_field(int shift, int most, int value) {
    words_[kStatus] = (words_[kStatus] & ~(most << shift)) | std::min(value, most) << shift;
  }

  std::int32_t* words_;
};

class ClauseArena {
 public:
  Clause operator[](ClauseRef clause) { return Clause(words_.data() + clause); }
  Span<Lit> literals(ClauseRef clause) const {
    const Lit* const first = words_.data() + clause + Clause::kHeader;
    return {first, first + words_[clause]};
  }
  ClauseRef next(ClauseRef clause) const { return clause + Clause::kHeader + words_[clause]; }
  ClauseRef end() const { return count_of(words_); }

  ClauseRef add(Span<Lit> literals) {
    if (words_.size() + Clause::kHeader + literals.size() > ClauseList::kMaxItems)
      throw std::length_error("the SAT solver holds fewer than 2^31 literals");
    const ClauseRef added = end();
    words_.insert(words_.end(), {count_of(literals), /*resume_at=*/2, /*status=*/0});
    words_.insert(words_.end(), literals.begin(), literals.end());
    return added;
  }

  // Drops the garbage from `first` on, and calls `moved` with each other clause's new place.
  template <class Moved>
  void compact(ClauseRef first, Moved moved) {
    ClauseRef kept = first;
    for (ClauseRef clause = first, after = 0; clause < end(); clause = after) {
      after = next(clause);
      if ((*this)[clause].is(Clause::kGarbage)) continue;
      if (kept < clause) std::copy(&words_[clause], words_.data() + after, &words_[kept]);
      moved(kept);
      kept += after - clause;
    }
    words_.resize(kept);
  }

 private:
  std::vector<std::int32_t> words_;
};

}  // namespace maxdpll::sat
