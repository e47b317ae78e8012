// The core-guided engine's work on every literal: judging models, and probing.
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "binding/binding.hpp"
#include "solvers/oll/exclusions.hpp"

namespace maxdpll::binding {
namespace {

bool is_true(Span<std::uint8_t> values, std::int32_t literal) {
  const std::size_t position = std::abs(literal) - 1;
  return (position < values.size() && values[position]) == (literal > 0);
}

nb::object falsified_by(const nb::bytes& model, const ClauseList& clauses) {
  const auto holds = [values = bytes_of(model)](std::int32_t n) { return is_true(values, n); };
  std::vector<int> positions;
  for (int index = 0; index < clauses.size(); ++index)
    if (std::none_of(clauses[index].begin(), clauses[index].end(), holds))
      positions.push_back(index);
  return list_of(positions);
}

nb::tuple find_exclusions(int variables, std::vector<const ClauseList*> clauses,
                          const ClauseList& groups, const nb::dict& weights, nb::handle poll) {
  oll::ExclusionInput input{variables, std::move(clauses), groups, {}, {}};
  for (const auto [literal, weight] : weights) {
    input.literals.push_back(nb::cast<std::int32_t>(literal));
    input.weights.push_back(wide_from(weight));
  }
  constexpr Ticks kPollTicks = 1'000'000;
  Meter meter;
  meter.on_pulse([&, next = kPollTicks]() mutable {
    if (meter.spent() < next) return;
    next = meter.spent() + kPollTicks;
    const nb::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    poll();
  });
  oll::Exclusions found;
  {
    const nb::gil_scoped_release no_gil;
    found = oll::find_exclusions(input, meter);
  }
  return nb::make_tuple(list_of(found.impossible), std::move(found.sets), meter.spent());
}

}  // namespace

void bind_cores(nb::module_& module) {
  module.def("falsified_by", falsified_by);
  module.def("find_exclusions", find_exclusions);
}

}  // namespace maxdpll::binding
