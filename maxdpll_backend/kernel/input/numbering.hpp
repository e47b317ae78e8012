// The map between the caller's variable numbers and the dense ones that engines use.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <unordered_map>

#include "formula/clause_list.hpp"

namespace maxdpll {

// A number for each variable: an array up to `dense`, a hash table for the few beyond.
template <class Value>
class VariableTable {
 public:
  explicit VariableTable(std::int32_t dense) : low_(static_cast<std::size_t>(dense) + 1) {}
  Value& operator[](std::int32_t variable) {
    return variable < count_of(low_) ? low_[variable] : high_[variable];
  }
  Value get(std::int32_t variable) const {
    if (variable < count_of(low_)) return low_[variable];
    const auto found = high_.find(variable);
    return found == high_.end() ? Value{} : found->second;
  }

 private:
  std::vector<Value> low_;
  std::unordered_map<std::int32_t, Value> high_;
};

// A model lists the variables 1..declared, and any beyond them that were named later.
class Numbering {
 public:
  // The variables that the lists use keep their order, which SAT solvers profit from.
  Numbering(std::int32_t declared, const std::vector<const ClauseList*>& lists)
      : declared_(declared), inner_(declared) {
    for (const ClauseList* list : lists)
      for (std::int32_t literal : list->literals())
        if (std::abs(literal) <= declared) inner_[std::abs(literal)] = 1;
    for (std::int32_t variable = 1; variable <= declared; ++variable)
      if (inner_[variable]) inner_[variable] = fresh();
  }

  std::int32_t variables() const { return variables_; }
  std::int32_t declared() const { return declared_; }
  const std::vector<std::int32_t>& later() const {
    // Sorted only when read: keeping it in order would take quadratic time.
    const auto unsorted = later_.begin() + sorted_;
    std::sort(unsorted, later_.end());
    std::inplace_merge(later_.begin(), unsorted, later_.end());
    sorted_ = count_of(later_);
    return later_;
  }
  // A variable that the caller never sees.
  std::int32_t fresh() { return ++variables_; }

  // 0 if the variable has no inner number.
  std::int32_t find(std::int32_t literal) const {
    const std::int32_t number = inner_.get(std::abs(literal));
    return literal > 0 ? number : -number;
  }
  std::int32_t inner(std::int32_t literal) {
    const std::int32_t variable = std::abs(literal);
    if (inner_.get(variable) == 0) {
      if (variable > declared_) later_.push_back(variable);
      inner_[variable] = fresh();
    }
    return find(literal);
  }

  // Variables that no clause uses are false.
  std::vector<std::int32_t> outer_model(Span<std::uint8_t> values) const {
    std::vector<std::int32_t> model;
    model.reserve(declared_ + later_.size());
    const auto add = [&](std::int32_t variable) {
      const std::size_t number = inner_.get(variable);
      const bool is_true = number > 0 && number <= values.size() && values[number - 1];
      model.push_back(is_true ? variable : -variable);
    };
    for (std::int32_t variable = 1; variable <= declared_; ++variable) add(variable);
    for (std::int32_t variable : later()) add(variable);
    return model;
  }

 private:
  std::int32_t declared_;
  std::int32_t variables_ = 0;
  VariableTable<std::int32_t> inner_;
  mutable std::vector<std::int32_t> later_;
  mutable int sorted_ = 0;
};

}  // namespace maxdpll
