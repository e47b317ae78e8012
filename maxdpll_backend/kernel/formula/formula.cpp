#include "formula/formula.hpp"

#include <algorithm>

namespace maxdpll {

template <class W>
std::size_t Formula<W>::size() const {
  std::size_t count = clauses.literals().size() + groups.literals().size();
  for (const Row& row : rows) count += row.terms.size();
  return count;
}

template <class W>
W Formula<W>::soft_weight() const {
  W total = 0;
  for (W weight : weights) total += weight == kHard<W> ? 0 : weight;
  return total;
}

template <class W>
W Formula<W>::cost(const Model& model) const {
  const auto is_true = [&](Lit literal) { return holds(model, literal); };
  W total = constant;
  for (int index = 0; index < clauses.size(); ++index)
    if (std::none_of(clauses[index].begin(), clauses[index].end(), is_true))
      total = capped_sum(total, weights[index]);
  for (int index = 0; index < groups.size(); ++index)
    if (std::count_if(groups[index].begin(), groups[index].end(), is_true) > 1) return kHard<W>;
  for (const Row& row : rows)
    if (!row.is_met_by(model)) return kHard<W>;
  return total;
}

template <class W>
FormulaBuilder<W>::FormulaBuilder(int variables, std::size_t expected_clauses, Meter& meter)
    : meter_(meter) {
  formula_.variables = variables;
  std::size_t slots = 4;
  while (2 * slots < 3 * expected_clauses + 2) slots *= 2;
  slots_.assign(slots, -1);
  formula_.weights.reserve(expected_clauses);
  formula_.clauses.reserve(expected_clauses, 2 * expected_clauses);
}

// False for a tautology.
template <class W>
bool FormulaBuilder<W>::normalise(Span<Lit> literals) {
  meter_.spend(30 + 10 * literals.size());
  if (literals.size() == 2 && var_of(literals[0]) != var_of(literals[1])) {
    normalised_.resize(2);
    normalised_[0] = std::min(literals[0], literals[1]);
    normalised_[1] = std::max(literals[0], literals[1]);
    return true;
  }
  normalised_.assign(literals.begin(), literals.end());
  std::sort(normalised_.begin(), normalised_.end());
  normalised_.erase(std::unique(normalised_.begin(), normalised_.end()), normalised_.end());
  const auto clash = [](Lit a, Lit b) { return a == negated(b); };
  return std::adjacent_find(normalised_.begin(), normalised_.end(), clash) == normalised_.end();
}

template <class W>
int& FormulaBuilder<W>::slot_of(Span<Lit> normalised) {
  std::uint64_t hash = 0;
  for (Lit literal : normalised) {
    hash = (hash + static_cast<std::uint64_t>(literal) + 1) * 0x9E3779B97F4A7C15ULL;
    hash ^= hash >> 32;
  }
  for (;; ++hash) {
    int& slot = slots_[hash & (slots_.size() - 1)];
    if (slot < 0) return slot;
    const Span<Lit> stored = formula_.clauses[slot];
    // Most clauses are too short to repay a call of memcmp.
    const auto same = [](Lit a, Lit b) { return a == b; };
    if (std::equal(stored.begin(), stored.end(), normalised.begin(), normalised.end(), same))
      return slot;
  }
}

template <class W>
void FormulaBuilder<W>::add(Span<Lit> literals, W weight) {
  if (weight == 0 || !normalise(literals)) return;
  if (normalised_.empty()) {
    formula_.constant = capped_sum(formula_.constant, weight);
    return;
  }
  int& slot = slot_of(normalised_);
  if (slot >= 0) {
    formula_.weights[slot] = capped_sum(formula_.weights[slot], weight);
    return;
  }
  slot = formula_.clauses.size();
  formula_.clauses.add(normalised_);
  formula_.weights.push_back(weight);
  if (3 * formula_.weights.size() > 2 * slots_.size()) grow();
}

template <class W>
void FormulaBuilder<W>::grow() {
  slots_.assign(2 * slots_.size(), -1);
  for (int index = 0; index < formula_.clauses.size(); ++index) {
    slot_of(formula_.clauses[index]) = index;
    meter_.spend(30);
  }
}

template <class W>
void FormulaBuilder<W>::add_group(Span<Lit> literals) {
  meter_.spend(10 + literals.size());
  if (literals.size() == 2) add({negated(literals[0]), negated(literals[1])}, kHard<W>);
  if (literals.size() > 2) formula_.groups.add(literals);
}

template <class W>
void FormulaBuilder<W>::add_row(Row row) {
  if (row.bound < 0) return add({}, kHard<W>);
  std::vector<Term>& terms = row.terms;
  meter_.spend(50 + 60 * terms.size());
  std::stable_sort(terms.begin(), terms.end(),
                   [](const Term& a, const Term& b) { return a.coefficient > b.coefficient; });
  auto possible = terms.begin();
  for (; possible != terms.end() && possible->coefficient > row.bound; ++possible)
    add({negated(possible->literal)}, kHard<W>);
  terms.erase(terms.begin(), possible);

  if (row.total() <= row.bound) return;
  row.tighten();
  const Wide excess = row.total() - row.bound;
  const bool is_clause = terms.back().coefficient >= excess;
  if (is_clause || terms.back().coefficient + terms.end()[-2].coefficient > row.bound) {
    std::vector<Lit> literals;
    for (const Term& term : terms)
      literals.push_back(is_clause ? negated(term.literal) : term.literal);
    return is_clause ? add(literals, kHard<W>) : add_group(literals);
  }
  // A big coefficient that switches the rest off is many pairs, whose relaxation is far tighter.
  if (terms[0].coefficient >= excess &&
      terms[0].coefficient + terms.back().coefficient > row.bound) {
    for (auto other = terms.begin() + 1; other != terms.end(); ++other)
      add({negated(terms[0].literal), negated(other->literal)}, kHard<W>);
    return;
  }
  formula_.rows.push_back(std::move(row));
}

template <class W>
W FormulaBuilder<W>::weight_of(Span<Lit> literals) {
  if (!normalise(literals)) return 0;
  const int slot = slot_of(normalised_);
  return slot < 0 ? 0 : formula_.weights[slot];
}

Formula<Wide> with_units(const Formula<Wide>& formula, Span<Lit> literals, Meter& meter) {
  FormulaBuilder<Wide> builder(formula.variables, formula.weights.size() + literals.size(), meter);
  builder.add({}, formula.constant);
  for (int index = 0; index < formula.clauses.size(); ++index)
    builder.add(formula.clauses[index], formula.weights[index]);
  for (Lit literal : literals) builder.add({literal}, kHard<Wide>);
  Formula<Wide> result = builder.finish();
  result.groups = formula.groups;
  result.rows = formula.rows;
  return result;
}

template struct Formula<Narrow>;
template struct Formula<Wide>;
template class FormulaBuilder<Narrow>;
template class FormulaBuilder<Wide>;

}  // namespace maxdpll
