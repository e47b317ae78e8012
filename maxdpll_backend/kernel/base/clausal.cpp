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

// Bailleux and Boufkhad's totalizer, with only the outputs that can matter to the bound.
template <class W>
class Totalizer {
 public:
  Totalizer(const Row& row, FormulaBuilder<W>& builder) : row_(row), builder_(builder) {}
  void encode() { outputs(0, count_of(row_.terms)); }

 private:
  // Entry c is forced true by c true literals. It is kNoLit where that is harmless or forbidden.
  std::vector<Lit> outputs(int first, int last) {
    if (last - first == 1) return {kNoLit, row_.terms[first].literal};
    const int middle = (first + last) / 2, bound = static_cast<int>(row_.bound);
    const std::vector<Lit> left = outputs(first, middle), right = outputs(middle, last);
    const int least = std::max(1, bound + 1 - (count_of(row_.terms) - (last - first)));
    std::vector<Lit> sums(std::min(last - first, bound) + 1, kNoLit), clause;
    for (int sum = least; sum < count_of(sums); ++sum) sums[sum] = builder_.fresh();
    for (int a = 0; a < count_of(left); ++a) {
      for (int b = std::max(0, least - a); b < count_of(right) && a + b <= bound + 1; ++b) {
        clause.clear();
        if (a > 0) clause.push_back(negated(left[a]));
        if (b > 0) clause.push_back(negated(right[b]));
        if (a + b <= bound) clause.push_back(sums[a + b]);
        builder_.add(clause, kHard<W>);
      }
    }
    return sums;
  }

  const Row& row_;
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
