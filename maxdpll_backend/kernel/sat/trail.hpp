// The partial assignment, in order, and why each literal is in it.
#pragma once

#include "sat/reason.hpp"

namespace maxdpll::sat {

class Trail {
 public:
  int variables() const { return count_of(origins_); }
  void grow(int count) {
    values_.resize(2 * static_cast<std::size_t>(count));
    origins_.resize(count);
    literals_.resize(count);
  }

  // Of each literal: 1, -1, or 0 while it is free.
  const std::int8_t* values() const { return values_.data(); }
  bool is_true(Lit literal) const { return values_[literal] > 0; }
  bool is_false(Lit literal) const { return values_[literal] < 0; }
  bool is_free(Lit literal) const { return values_[literal] == 0; }
  bool is_fixed(Lit literal) const { return !is_free(literal) && level_of(literal) == 0; }

  int size() const { return size_; }
  Lit operator[](int position) const { return literals_[position]; }
  int level() const { return level_; }
  int end_of(int kept_level) const { return kept_level < level_ ? starts_[kept_level] : size_; }
  Span<Lit> fixed() const { return {literals_.data(), literals_.data() + end_of(0)}; }

  // Of an assigned literal, true or false.
  int level_of(Lit literal) const { return origins_[var_of(literal)].level; }
  int position_of(Lit literal) const { return origins_[var_of(literal)].position; }
  const Reason& reason_of(Lit literal) const { return origins_[var_of(literal)].reason; }

  void assign(Lit literal, Reason reason) {
    const int position = size_++;
    literals_[position] = literal;
    origins_[var_of(literal)] = {reason, level_, position};
    std::int8_t* const values = values_.data();
    values[literal] = 1;
    values[negated(literal)] = -1;
  }
  void open_level() {
    starts_.push_back(size_);
    ++level_;
  }

  // Stores these false literals as one reason for the literals that are assigned next.
  Reason share(Span<Lit> literals) {
    if (level_ == 0) return Reason::chosen();
    shared_.add(literals);
    shared_at_.push_back(size_);
    return Reason::shared(shared_.size() - 1);
  }
  Span<Lit> shared(int index) const { return shared_[index]; }
  std::size_t shared_literals() const { return shared_.literals().size(); }

  // Calls freed(literal) for each literal that it undoes, the latest first.
  template <class Freed>
  void shrink(int kept, Freed freed) {
    std::int8_t* const values = values_.data();
    const Lit* const literals = literals_.data();
    for (int position = std::exchange(size_, kept); position-- > kept;) {
      const Lit literal = literals[position];
      values[literal] = values[negated(literal)] = 0;
      freed(literal);
    }
    if (shared_at_.empty() || shared_at_.back() < kept) return;
    while (!shared_at_.empty() && shared_at_.back() >= kept) shared_at_.pop_back();
    shared_.truncate(count_of(shared_at_));
  }
  // They are empty.
  void close_levels_above(int kept_level) { starts_.resize(level_ = kept_level); }

  // At level 0, where the order means nothing.
  void move_to_end(Lit literal) {
    const int position = position_of(literal);
    std::swap(literals_[position], literals_[size_ - 1]);
    std::swap(origins_[var_of(literals_[position])].position, origins_[var_of(literal)].position);
  }

 private:
  struct Origin {
    Reason reason;
    int level, position;
  };

  std::vector<std::int8_t> values_;
  std::vector<Origin> origins_;
  std::vector<Lit> literals_;
  std::vector<int> starts_;  // of the levels above 0
  int size_ = 0, level_ = 0;
  ClauseList shared_;
  std::vector<int> shared_at_;  // the trail's size when each was stored
};

}  // namespace maxdpll::sat
