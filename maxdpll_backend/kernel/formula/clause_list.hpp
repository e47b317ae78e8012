// Clauses stored end to end, and the index from literals back to them.
#pragma once

#include <limits>

#include "util/meter.hpp"
#include "util/types.hpp"

namespace maxdpll {

// Lists that Python sees hold DIMACS numbers. Those inside a Formula hold Lit values.
class ClauseList {
 public:
  static constexpr std::size_t kMaxItems = std::numeric_limits<std::int32_t>::max() - 1;

  int size() const { return count_of(starts_) - 1; }
  bool empty() const { return size() == 0; }
  Span<std::int32_t> operator[](int index) const {
    return {literals_.data() + starts_[index], literals_.data() + starts_[index + 1]};
  }
  const std::vector<std::int32_t>& literals() const { return literals_; }

  void reserve(std::size_t clauses, std::size_t literals) {
    starts_.reserve(clauses + 1);
    literals_.reserve(literals);
  }
  void push_literal(std::int32_t literal) { literals_.push_back(literal); }
  void end_clause() {
    if (literals_.size() > kMaxItems || starts_.size() > kMaxItems)
      throw std::length_error("a formula holds fewer than 2^31 clauses and 2^31 literals");
    starts_.push_back(static_cast<std::uint32_t>(literals_.size()));
  }
  void add(Span<std::int32_t> clause) {
    for (std::int32_t literal : clause) literals_.push_back(literal);
    end_clause();
  }
  // Keeps the first `count` clauses, and drops an unfinished one.
  void truncate(int count) {
    starts_.resize(count + 1);
    literals_.resize(starts_.back());
  }

 private:
  std::vector<std::int32_t> literals_;
  std::vector<std::uint32_t> starts_{0};
};

// For each literal, the positions of the clauses that hold it.
class Occurrences {
 public:
  Occurrences(const ClauseList& clauses, int variables, Meter& meter)
      : starts_(2 * static_cast<std::size_t>(variables) + 2), clauses_(clauses.literals().size()) {
    for (Lit literal : clauses.literals()) {
      ++starts_[literal + 2];
      meter.spend(3);
    }
    for (std::size_t i = 2; i < starts_.size(); ++i) starts_[i] += starts_[i - 1];
    for (int index = 0; index < clauses.size(); ++index) {
      for (Lit literal : clauses[index]) clauses_[starts_[literal + 1]++] = index;
      meter.spend(8 * clauses[index].size());
    }
  }
  Span<int> operator[](Lit literal) const {
    return {clauses_.data() + starts_[literal], clauses_.data() + starts_[literal + 1]};
  }

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<int> clauses_;
};

}  // namespace maxdpll
