// What the calls that search have in common.
#pragma once

#include "binding/binding.hpp"
#include "portfolio/thread_group.hpp"

namespace maxdpll::binding {

// Takes the GIL back for signal handlers and the callback. Only the caller's thread may.
template <class... Arguments>
void call_back(nb::handle callback, const Arguments&... arguments) {
  const nb::gil_scoped_acquire gil;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
  callback(arguments...);
}

// Runs work(caller) without the GIL.
template <class Work>
auto released(Environment& environment, nb::handle callback, Work work) {
  const Poll poll = [callback](bool is_on_schedule) { call_back(callback, is_on_schedule); };
  Caller caller(environment, poll);
  const nb::gil_scoped_release no_gil;
  return work(caller);
}

inline Ticks bounded(Ticks ticks) { return std::clamp<Ticks>(ticks, 0, Ticks{1} << 61); }

// `model` is an optimal one, or None.
inline KnownOptimum known_optimum(const std::optional<Model>& model, const Formula<Wide>& formula) {
  if (!model) return {};
  if (count_of(*model) != formula.variables || formula.cost(*model) == kHard<Wide>)
    throw std::invalid_argument("the known optimum is no model");
  return {*model, formula.cost(*model)};
}

inline std::optional<Model> optional_model(nb::handle values) {
  if (values.is_none()) return std::nullopt;
  return model_from(nb::cast<nb::bytes>(values));
}

// Both bounds, and the best model with its cost or None.
inline nb::tuple tuple_of(const Snapshot& now) {
  nb::object best = nb::none();
  if (now.best) best = nb::make_tuple(bytes_from(now.best->model), int_from(now.best->cost));
  return nb::make_tuple(int_from(now.lower), int_from(now.top), best);
}

}  // namespace maxdpll::binding
