#include "encodings/at_most.hpp"

#include "params/encodings.hpp"

namespace maxdpll::encodings {
namespace {

using namespace params::encodings;

// Rules out what cannot fit, and sorts the rest, the heaviest first. False if that is all to do.
bool prepare(Row& row, Sink& sink) {
  if (row.bound < 0) {
    sink.add({});
    return false;
  }
  std::vector<Term>& terms = row.terms;
  std::stable_sort(terms.begin(), terms.end(),
                   [](const Term& a, const Term& b) { return a.coefficient > b.coefficient; });
  auto fitting = terms.begin();
  for (; fitting != terms.end() && fitting->coefficient > row.bound; ++fitting)
    sink.add({negated(fitting->literal)});
  terms.erase(terms.begin(), fitting);
  return row.total() > row.bound;
}

bool is_count(const Row& row) { return row.terms[0].coefficient == row.terms.back().coefficient; }
int most_true(const Row& row) { return static_cast<int>(row.bound / row.terms[0].coefficient); }

std::vector<Lit> literals_of(const Row& row) {
  std::vector<Lit> literals;
  for (const Term& term : row.terms) literals.push_back(term.literal);
  return literals;
}

bool add_small(const Row& row, Sink& sink) {
  if (!is_count(row)) return least_covers(row, sink) || decision_diagram(row, sink);
  std::vector<Lit> literals = literals_of(row);
  const int most = most_true(row);
  if (most == count_of(literals) - 1) {
    for (Lit& literal : literals) literal = negated(literal);
    sink.add(literals);
  } else if (most == 1) {
    at_most_one(literals, sink);
  } else if (1.0 * most * literals.size() <= kLargestCounter) {
    sequential_counter(literals, most, sink);
  } else {
    return false;
  }
  return true;
}

}  // namespace

bool at_most_if_small(Row row, Sink& sink) { return !prepare(row, sink) || add_small(row, sink); }

void at_most(Row row, Sink& sink) {
  if (!prepare(row, sink) || add_small(row, sink)) return;
  if (is_count(row) && 1.0 * most_true(row) * row.terms.size() <= kLargestModuloTotalizer)
    return modulo_totalizer(literals_of(row), most_true(row), sink);
  row.tighten();
  adder(row, sink);
}

}  // namespace maxdpll::encodings
