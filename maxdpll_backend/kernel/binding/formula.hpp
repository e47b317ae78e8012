// Formulas on their way between Python's lists, which hold DIMACS numbers, and the kernel.
#pragma once

#include "binding/binding.hpp"
#include "formula/formula.hpp"
#include "solvers/local_search/first_model.hpp"

namespace maxdpll::binding {

Lit literal_within(std::int32_t number, int variables);
// From literals, a bound and positive coefficients.
Row row_from(nb::handle row, int variables);

// Takes what it needs from an `Instance` while it has the GIL, and reads the rest without it.
class FormulaReader {
 public:
  FormulaReader(nb::handle instance, std::vector<std::int32_t> assumptions);
  Formula<Wide> read(Meter& meter) const;
  local_search::GivenLists lists() const;

 private:
  const int variables_;
  const nb::object hard_, soft_, groups_;
  const ClauseList *hard_list_, *soft_list_, *group_list_;
  std::vector<Wide> weights_;
  std::vector<Row> rows_;
  std::vector<std::int32_t> assumptions_;
};

// The arguments that make an `Instance` of it.
nb::tuple fields_of(const Formula<Wide>& formula);

}  // namespace maxdpll::binding
