// Nodes and bids are items, numbered from 1 like their variables. An edge is a row of two items.
// Gains are the caller's, rounded up until they add up within 62 bits, so bounds on them hold.
#pragma once

#include "formula/clause_list.hpp"

namespace maxdpll::graphs {

using Item = std::int32_t;
using Items = std::vector<Item>;
using Gains = std::vector<Narrow>;

// Lists of values, one for each key from 0, stored end to end.
template <class Value>
class Buckets {
 public:
  // `visit(add)` calls `add(key, value)` for every entry. It is run twice.
  template <class Visit>
  Buckets(std::size_t keys, Visit visit) : starts_(keys + 2) {
    visit([&](int key, const Value&) { ++starts_[key + 2]; });
    for (std::size_t i = 2; i < starts_.size(); ++i) starts_[i] += starts_[i - 1];
    values_.resize(starts_.back());
    visit([&](int key, const Value& value) { values_[starts_[key + 1]++] = value; });
  }
  Span<Value> operator[](int key) const {
    return {values_.data() + starts_[key], values_.data() + starts_[key + 1]};
  }

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<Value> values_;
};

}  // namespace maxdpll::graphs
