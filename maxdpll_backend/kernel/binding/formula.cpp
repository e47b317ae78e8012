#include "binding/formula.hpp"

namespace maxdpll::binding {
namespace {

void append(Span<Lit> literals, ClauseList& list) {
  for (Lit literal : literals) list.push_literal(to_dimacs(literal));
  list.end_clause();
}

void add_to_total(Wide number, Wide& total) {
  if (number < 0 || number >= kHard<Wide> / 2 - total)
    throw std::invalid_argument("weights are not negative, and add up to less than 2^124");
  total += number;
}

}  // namespace

FormulaReader::FormulaReader(nb::handle instance, std::vector<std::int32_t> assumptions)
    : variables_(nb::cast<int>(instance.attr("variables"))),
      hard_(instance.attr("hard")),
      soft_(instance.attr("soft")),
      groups_(instance.attr("groups")),
      hard_list_(&nb::cast<const ClauseList&>(hard_)),
      soft_list_(&nb::cast<const ClauseList&>(soft_)),
      group_list_(&nb::cast<const ClauseList&>(groups_)),
      assumptions_(std::move(assumptions)) {
  Wide total = 0;
  weights_.reserve(soft_list_->size());
  for (nb::handle weight : instance.attr("weights"))
    add_to_total(weights_.emplace_back(wide_from(weight)), total);
  if (count_of(weights_) != soft_list_->size())
    throw std::invalid_argument("each soft clause needs one weight");
  for (nb::handle row : instance.attr("rows")) rows_.push_back(row_from(row, variables_));
}

Lit literal_within(std::int32_t number, int variables) {
  if (number == 0 || number > variables || number < -variables)
    throw std::invalid_argument("a literal is outside the job's variables");
  return from_dimacs(number);
}

Row row_from(nb::handle given, int variables) {
  Row row{{}, wide_from(given[1])};
  Wide total = 0;
  for (nb::handle coefficient : given[2]) {
    const Lit literal =
        literal_within(nb::cast<std::int32_t>(given[0][row.terms.size()]), variables);
    row.terms.push_back({literal, wide_from(coefficient)});
    add_to_total(row.terms.back().coefficient, total);
  }
  return row;
}

Formula<Wide> FormulaReader::read(Meter& meter) const {
  std::vector<Lit> literals;
  const auto converted = [&](Span<std::int32_t> numbers) -> const std::vector<Lit>& {
    literals.clear();
    for (std::int32_t number : numbers) literals.push_back(literal_within(number, variables_));
    return literals;
  };
  const ClauseList &hard = *hard_list_, &soft = *soft_list_, &groups = *group_list_;
  FormulaBuilder<Wide> builder(variables_, assumptions_.size() + hard.size() + soft.size(), meter);
  for (std::int32_t number : assumptions_)
    builder.add({literal_within(number, variables_)}, kHard<Wide>);
  for (int index = 0; index < hard.size(); ++index)
    builder.add(converted(hard[index]), kHard<Wide>);
  for (int index = 0; index < soft.size(); ++index)
    builder.add(converted(soft[index]), weights_[index]);
  for (int index = 0; index < groups.size(); ++index) builder.add_group(converted(groups[index]));
  for (const Row& row : rows_) builder.add_row(row);
  return builder.finish();
}

local_search::GivenLists FormulaReader::lists() const {
  for (const ClauseList* list : {hard_list_, group_list_, soft_list_})
    for (std::int32_t number : list->literals()) literal_within(number, variables_);
  for (std::int32_t number : assumptions_) literal_within(number, variables_);
  return {variables_, *hard_list_, *group_list_, *soft_list_, weights_, rows_, assumptions_};
}

nb::tuple fields_of(const Formula<Wide>& formula) {
  ClauseList hard, soft, groups;
  nb::list weights, rows;
  const auto add = [&](Span<Lit> literals, Wide weight) {
    append(literals, weight == kHard<Wide> ? hard : soft);
    if (weight != kHard<Wide>) weights.append(int_from(weight));
  };
  if (formula.constant > 0) add({nullptr, nullptr}, formula.constant);
  for (int index = 0; index < formula.clauses.size(); ++index)
    add(formula.clauses[index], formula.weights[index]);
  for (int index = 0; index < formula.groups.size(); ++index) append(formula.groups[index], groups);
  for (const Row& row : formula.rows) {
    nb::list literals, coefficients;
    for (const Term& term : row.terms) {
      literals.append(to_dimacs(term.literal));
      coefficients.append(int_from(term.coefficient));
    }
    rows.append(nb::make_tuple(literals, int_from(row.bound), coefficients));
  }
  return nb::make_tuple(formula.variables, std::move(hard), std::move(soft), weights,
                        std::move(groups), rows);
}

}  // namespace maxdpll::binding
