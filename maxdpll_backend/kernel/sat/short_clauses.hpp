// Binary and ternary clauses, listed in full under each of their literals (Ryan). Where the same
// literals are propagated over and over, as in a look-ahead, that is faster than moving watches.
// The lists lie end to end, so they are laid out once.
#pragma once

#include "util/types.hpp"

namespace maxdpll::sat {

class ShortClauses {
 public:
  static bool takes(Span<Lit> clause) { return clause.size() == 2 || clause.size() == 3; }

  ShortClauses() = default;
  // for_each_clause(visit) is called twice. No clause names a variable twice, and those of other
  // lengths are passed over.
  template <class ForEachClause>
  ShortClauses(int variables, ForEachClause for_each_clause)
      : starts_(4 * static_cast<std::size_t>(variables) + 2) {
    for_each_clause([&](Span<Lit> clause) {
      if (!takes(clause)) return;
      for (Lit literal : clause) starts_[list_of(literal, clause.size()) + 2] += clause.size() - 1;
    });
    for (std::size_t i = 2; i < starts_.size(); ++i) starts_[i] += starts_[i - 1];
    partners_.resize(starts_.back());
    for_each_clause([&](Span<Lit> clause) {
      if (!takes(clause)) return;
      for (Lit literal : clause)
        for (Lit other : clause)
          if (other != literal) partners_[starts_[list_of(literal, clause.size()) + 1]++] = other;
    });
  }

  // Only then does it have lists to read.
  bool is_laid_out() const { return !starts_.empty(); }
  void grow(int variables) {
    if (is_laid_out())
      starts_.resize(4 * static_cast<std::size_t>(variables) + 2, partners_.size());
  }

  Span<Lit> binary_partners(Lit literal) const { return list(list_of(literal, 2)); }
  // Two in a row for each clause.
  Span<Lit> ternary_partners(Lit literal) const { return list(list_of(literal, 3)); }

 private:
  static std::size_t list_of(Lit literal, std::size_t length) {
    return 2 * static_cast<std::size_t>(literal) + length - 2;
  }
  Span<Lit> list(std::size_t index) const {
    return {partners_.data() + starts_[index], partners_.data() + starts_[index + 1]};
  }

  std::vector<std::size_t> starts_;
  std::vector<Lit> partners_;
};

}  // namespace maxdpll::sat
