#include "portfolio/features.hpp"

#include "formula/packing.hpp"
#include "params/policy.hpp"

namespace maxdpll {
namespace {

using namespace params::features;

// Those in longer clauses that falsify a unit.
template <class W>
double covering_literals(const Formula<W>& formula, Meter& meter) {
  std::vector<std::uint8_t> is_costly(2 * formula.variables);
  for (int index = 0; index < formula.clauses.size(); ++index)
    if (formula.clauses[index].size() == 1) is_costly[negated(formula.clauses[index][0])] = 1;
  double count = 0;
  for (int index = 0; index < formula.clauses.size(); ++index) {
    const Span<Lit> clause = formula.clauses[index];
    meter.spend(5);
    if (clause.size() > 1)
      for (Lit literal : clause) count += is_costly[literal];
  }
  return count;
}

}  // namespace

template <class W>
Features::Features(const Formula<W>& formula, int component_count, Meter& meter)
    : variables(formula.variables),
      components(component_count),
      groups(formula.groups.size()),
      size(formula.size()) {
  W lightest = kHard<W>, heaviest = 0;
  double long_hard = 0, pair_weight = 0, pair_squares = 0;
  for (int index = 0; index < formula.clauses.size(); ++index) {
    const std::size_t length = formula.clauses[index].size();
    meter.spend(3);
    if (formula.is_hard(index)) {
      hard += length > 1;
      long_hard += length > 2;
      continue;
    }
    ++(length == 1 ? soft_units : soft);
    if (length == 2) {
      const auto weight = static_cast<double>(formula.weights[index]);
      ++soft_pairs;
      pair_weight += weight;
      pair_squares += weight * weight;
    }
    lightest = std::min(lightest, formula.weights[index]);
    heaviest = std::max(heaviest, formula.weights[index]);
  }
  telling_pairs = pair_weight * pair_weight / std::max(pair_squares, 1.0);
  is_weighted = lightest < heaviest;
  bool has_weighted_row = false;
  for (const Row& row : formula.rows) {
    row_literals += row.terms.size();
    has_weighted_row |= row.terms[0].coefficient > 1;
  }
  hard += formula.groups.literals().size() + row_literals;

  has_sides = soft + long_hard + row_literals > 0;
  is_packing = 2 * soft <= variables && is_mostly_packing(formula, meter);
  is_sparse_packing = is_packing && listing_work(formula) <= kLargestSparseDegree * variables &&
                      maxdpll::is_packing(formula, meter);
  const bool are_rows_aside = count_of(formula.rows) <= kMostSideRows && soft > variables;
  is_mostly_hard = !is_packing && variables > kFewVariables &&
                   hard - are_rows_aside * row_literals > kMostlyHardRatio * soft;
  is_mostly_soft = !is_packing && !is_mostly_hard;
  is_pairwise = is_mostly_soft && variables > kFewestPairwise &&
                soft - soft_pairs <= kLongerBesidePairs * soft_pairs;
  is_linear = row_literals > 0 &&
              (has_weighted_row || row_literals > kLinearShare * size || is_mostly_soft);
  is_covering =
      is_mostly_hard && covering_literals(formula, meter) >= kCoveringShare * (size - soft_units);
}

double Features::short_turn() const {
  return kShortTurn + (is_packing ? kPackingTurnPerLiteral : kShortTurnPerLiteral) * size;
}

double Features::long_turn() const { return kLongTurn + kLongTurnPerLiteral * size; }

double Features::wait_if_mostly_hard() const {
  if (!is_mostly_hard || is_linear) return 0;
  return kHardWait + kHardWaitPerLiteral * size;
}

double Features::wait_if_tiny() const {
  return variables <= (is_packing ? kFewVertices : kFewVariables) ? kFirstTry : 0;
}

template Features::Features(const Formula<Narrow>&, int, Meter&);
template Features::Features(const Formula<Wide>&, int, Meter&);

}  // namespace maxdpll
