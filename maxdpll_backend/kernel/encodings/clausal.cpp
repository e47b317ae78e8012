#include "encodings/clausal.hpp"

#include <algorithm>

namespace maxdpll {
namespace {

// Small groups become pairs. Larger ones get Sinz's sequential counter, which is linear in size.
template <class W>
void encode_group(Span<Lit> group, FormulaBuilder<W>& builder) {
  const auto exclude = [&](Lit a, Lit b) { builder.add({negated(a), negated(b)}, kHard<W>); };
  if (count_of(group) <= kLargestPairwise) {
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

template <class W>
FormulaBuilder<W> builder_with_clauses(const Formula<W>& formula, Meter& meter) {
  const std::size_t clauses = formula.weights.size() + 4 * formula.groups.literals().size();
  FormulaBuilder<W> builder(formula.variables, clauses, meter);
  builder.add({}, formula.constant);
  for (int index = 0; index < formula.clauses.size(); ++index)
    builder.add(formula.clauses[index], formula.weights[index]);
  return builder;
}

// At most how many sums these terms have. Adds the clauses that they need, at most, to `clauses`.
double count_sums(const Row& row, int first, int last, double& clauses) {
  if (last - first == 1) return 2;
  const int middle = (first + last) / 2;
  const double pairs =
      count_sums(row, first, middle, clauses) * count_sums(row, middle, last, clauses);
  clauses += pairs;
  const double heaviest = static_cast<double>(row.terms[first].coefficient) * (last - first);
  return std::min({pairs, heaviest + 1, static_cast<double>(row.bound) + 1});
}

}  // namespace

template <class W>
bool has_few_clauses(const Formula<W>& formula, Meter& meter) {
  double clauses = 0;
  for (const Row& row : formula.rows) {
    count_sums(row, 0, count_of(row.terms), clauses);
    meter.spend(30 * row.terms.size());
  }
  return clauses <= 100'000 + 20.0 * formula.size();
}

template <class W>
Formula<W> without_groups(const Formula<W>& formula, Meter& meter) {
  FormulaBuilder<W> builder = builder_with_clauses(formula, meter);
  std::vector<Row> rows = formula.rows;
  for (int index = 0; index < formula.groups.size(); ++index) {
    const Span<Lit> group = formula.groups[index];
    if (count_of(group) <= kLargestPairwise) {
      encode_group(group, builder);
    } else {
      rows.push_back(Row::counting(group, 1));
    }
  }
  Formula<W> result = builder.finish();
  result.rows = std::move(rows);
  return result;
}

template <class W>
Formula<W> as_clauses(const Formula<W>& formula, Meter& meter) {
  FormulaBuilder<W> builder = builder_with_clauses(formula, meter);
  for (int index = 0; index < formula.groups.size(); ++index)
    encode_group(formula.groups[index], builder);
  for (const Row& row : formula.rows) Totalizer<W>(row, builder).encode();
  return builder.finish();
}

template Formula<Narrow> without_groups(const Formula<Narrow>&, Meter&);
template Formula<Wide> without_groups(const Formula<Wide>&, Meter&);
template bool has_few_clauses(const Formula<Narrow>&, Meter&);
template bool has_few_clauses(const Formula<Wide>&, Meter&);
template Formula<Narrow> as_clauses(const Formula<Narrow>&, Meter&);
template Formula<Wide> as_clauses(const Formula<Wide>&, Meter&);

}  // namespace maxdpll
