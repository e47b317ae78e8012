#include "base/clausal.hpp"

#include <algorithm>

namespace maxdpll {
namespace {

// Small groups become pairs. Larger ones get Sinz's sequential counter, which is linear in size.
template <class W>
void encode_group(Span<Lit> group, FormulaBuilder<W>& builder) {
  constexpr std::size_t kLargestPairwise = 8;
  const auto exclude = [&](Lit a, Lit b) { builder.add({negated(a), negated(b)}, kHard<W>); };
  if (group.size() <= kLargestPairwise) {
    for (std::size_t i = 0; i < group.size(); ++i)
      for (std::size_t j = 0; j < i; ++j) exclude(group[i], group[j]);
    return;
  }
  Lit any_before = group[0];
  for (std::size_t i = 1; i + 1 < group.size(); ++i) {
    const Lit any_so_far = builder.fresh();
    exclude(any_before, group[i]);
    exclude(any_before, negated(any_so_far));
    exclude(group[i], negated(any_so_far));
    any_before = any_so_far;
  }
  exclude(any_before, group[group.size() - 1]);
}

// The generalised totalizer of Joshi, Martins and Manquinho, with only the sums that can matter to
// the bound. Its size follows the number of distinct sums, which for a count is the bound.
template <class W>
class Totalizer {
 public:
  Totalizer(const Row& row, FormulaBuilder<W>& builder) : row_(row), builder_(builder) {}
  void encode() { sums_of(0, count_of(row_.terms)); }

 private:
  // Each sum's literal is forced by any true terms that add up to it. Zero needs none.
  using Sums = std::map<Wide, Lit>;

  Sums sums_of(int first, int last) {
    Sums sums{{0, kNoLit}};
    if (last - first == 1) {
      sums[row_.terms[first].coefficient] = row_.terms[first].literal;
      return sums;
    }
    const int middle = (first + last) / 2;
    const Sums left = sums_of(first, middle), right = sums_of(middle, last);
    Wide harmless = row_.bound - total_;
    for (int term = first; term < last; ++term) harmless += row_.terms[term].coefficient;
    std::vector<Lit> clause;
    for (const auto& [a, in_left] : left) {
      for (auto each = right.upper_bound(std::max<Wide>(harmless, 0) - a); each != right.end();
           ++each) {
        const auto& [b, in_right] = *each;
        clause.clear();
        if (a > 0) clause.push_back(negated(in_left));
        if (b > 0) clause.push_back(negated(in_right));
        if (a + b <= row_.bound) {
          Lit& sum = sums.try_emplace(a + b, kNoLit).first->second;
          if (sum == kNoLit) sum = builder_.fresh();
          clause.push_back(sum);
        }
        builder_.add(clause, kHard<W>);
      }
    }
    return sums;
  }

  const Row& row_;
  const Wide total_ = row_.total();
  FormulaBuilder<W>& builder_;
};

}  // namespace

template <class W>
Formula<W> as_clauses(const Formula<W>& formula, Meter& meter) {
  const std::size_t clauses = formula.weights.size() + 4 * formula.groups.literals().size();
  FormulaBuilder<W> builder(formula.variables, clauses, meter);
  builder.add({}, formula.constant);
  for (int index = 0; index < formula.clauses.size(); ++index)
    builder.add(formula.clauses[index], formula.weights[index]);
  for (int index = 0; index < formula.groups.size(); ++index)
    encode_group(formula.groups[index], builder);
  for (const Row& row : formula.rows) Totalizer<W>(row, builder).encode();
  return builder.finish();
}

template Formula<Narrow> as_clauses(const Formula<Narrow>&, Meter&);
template Formula<Wide> as_clauses(const Formula<Wide>&, Meter&);

}  // namespace maxdpll
