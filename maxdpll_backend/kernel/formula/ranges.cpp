#include "formula/ranges.hpp"

#include <algorithm>
#include <unordered_map>

namespace maxdpll {
namespace {

class RangeBuilder {
 public:
  explicit RangeBuilder(Meter& meter) : meter_(meter) {}

  void add(Row row, bool is_clause) {
    meter_.spend(200 + 40 * row.terms.size());
    const auto earlier = [](const Term& a, const Term& b) { return a.literal < b.literal; };
    std::sort(row.terms.begin(), row.terms.end(), earlier);
    const auto [found, is_new] = by_hash_.try_emplace(hash_of(row), count_of(ranges));
    Range* const twin = is_new ? nullptr : &ranges[found->second];
    if (twin && has_terms_of(row, twin->row, 0)) {
      twin->row.bound = std::min(twin->row.bound, row.bound);
    } else if (twin && has_terms_of(row, twin->row, 1)) {
      twin->least = std::max(twin->least, row.total() - row.bound);
    } else {
      ranges.push_back({std::move(row), 0, is_clause});
    }
  }

  std::vector<Range> ranges;

 private:
  // A row and its opposite have the same.
  static std::uint64_t hash_of(const Row& row) {
    const Lit flip = row.terms[0].literal & 1;
    std::uint64_t hash = 0;
    for (const Term& term : row.terms) {
      hash = (hash + (term.literal ^ flip) + 1) * 0x9E3779B97F4A7C15ULL;
      hash = (hash ^ (hash >> 32)) + static_cast<std::uint64_t>(term.coefficient);
    }
    return hash;
  }

  static bool has_terms_of(const Row& row, const Row& other, Lit flip) {
    return std::equal(row.terms.begin(), row.terms.end(), other.terms.begin(), other.terms.end(),
                      [&](const Term& a, const Term& b) {
                        return (a.literal ^ flip) == b.literal && a.coefficient == b.coefficient;
                      });
  }

  Meter& meter_;
  std::unordered_map<std::uint64_t, int> by_hash_;
};

}  // namespace

template <class W>
std::vector<Range> ranges_of(const Formula<W>& formula, Meter& meter) {
  RangeBuilder builder(meter);
  for (const Row& row : formula.rows) builder.add(row, false);
  for (int index = 0; index < formula.groups.size(); ++index)
    builder.add(Row::counting(formula.groups[index], 1), false);
  for (int index = 0; index < formula.clauses.size(); ++index) {
    const Span<Lit> clause = formula.clauses[index];
    meter.spend(2);
    if (clause.size() < 3 || !formula.is_hard(index)) continue;
    Row row = Row::counting(clause, count_of(clause) - 1);
    for (Term& term : row.terms) term.literal = negated(term.literal);
    builder.add(std::move(row), true);
  }
  return std::move(builder.ranges);
}

template std::vector<Range> ranges_of(const Formula<Narrow>&, Meter&);
template std::vector<Range> ranges_of(const Formula<Wide>&, Meter&);

}  // namespace maxdpll
