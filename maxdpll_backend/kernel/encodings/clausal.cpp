#include "encodings/clausal.hpp"

#include "encodings/at_most.hpp"
#include "params/encodings.hpp"

namespace maxdpll {
namespace {

template <class W>
class HardClauses final : public encodings::Sink {
 public:
  explicit HardClauses(FormulaBuilder<W>& builder) : builder_(builder) {}
  Lit fresh() override { return builder_.fresh(); }
  void add(Span<Lit> clause) override { builder_.add(clause, kHard<W>); }

 private:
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

}  // namespace

template <class W>
bool has_few_clauses(const Formula<W>& formula, Meter& meter) {
  double clauses = 0;
  for (const Row& row : formula.rows) {
    clauses += encodings::generalised_totalizer_size(row);
    meter.spend(30 * row.terms.size());
  }
  return clauses <=
         params::encodings::kFewClauses + params::encodings::kFewClausesPerLiteral * formula.size();
}

template <class W>
Formula<W> without_groups(const Formula<W>& formula, Meter& meter) {
  FormulaBuilder<W> builder = builder_with_clauses(formula, meter);
  HardClauses<W> sink(builder);
  std::vector<Row> rows = formula.rows;
  for (int index = 0; index < formula.groups.size(); ++index) {
    const Span<Lit> group = formula.groups[index];
    if (count_of(group) <= kLargestPairwise) {
      encodings::at_most_one(group, sink);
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
  HardClauses<W> sink(builder);
  for (int index = 0; index < formula.groups.size(); ++index)
    encodings::at_most_one(formula.groups[index], sink);
  for (const Row& row : formula.rows) encodings::generalised_totalizer(row, sink);
  return builder.finish();
}

template Formula<Narrow> without_groups(const Formula<Narrow>&, Meter&);
template Formula<Wide> without_groups(const Formula<Wide>&, Meter&);
template bool has_few_clauses(const Formula<Narrow>&, Meter&);
template bool has_few_clauses(const Formula<Wide>&, Meter&);
template Formula<Narrow> as_clauses(const Formula<Narrow>&, Meter&);
template Formula<Wide> as_clauses(const Formula<Wide>&, Meter&);

}  // namespace maxdpll
