// One solve: its environment, and its job.
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "binding/calls.hpp"
#include "binding/formula.hpp"
#include "binding/proof.hpp"
#include "presolve/encoded.hpp"
#include "presolve/presolve.hpp"
#include "solvers/methods.hpp"

namespace maxdpll::binding {
namespace {

struct HeldJob {
  HeldJob(Formula<Wide> formula, KnownOptimum known, std::shared_ptr<Environment> own_environment,
          Meter& meter)
      : environment(std::move(own_environment)),
        job(std::move(formula), std::move(known), environment, meter) {}

  const std::shared_ptr<Environment> environment;
  Job job;
  bool can_run = true;
};

// Python holds this and not the environment itself, so that no thread needs the GIL to let go.
struct HeldEnvironment {
  HeldEnvironment(const std::vector<std::string>& left_out, std::vector<std::string> rules,
                  std::uint64_t seed, std::optional<double> seconds,
                  std::optional<Ticks> most_ticks, std::optional<Ticks> poll_interval) {
    for (const std::string& name : left_out)
      shared->is_allowed[method_table().index_of(name)] = false;
    shared->rules = std::move(rules);
    shared->seed = seed;
    shared->poll_interval = poll_interval;
    constexpr double kYear = 3e7;
    shared->most_ticks = most_ticks;
    if (!most_ticks && seconds && *seconds < kYear)
      shared->deadline =
          Environment::Clock::now() +
          std::chrono::microseconds(static_cast<std::int64_t>(1e6 * std::max(*seconds, 0.0)));
  }

  const std::shared_ptr<Environment> shared = std::make_shared<Environment>(method_table());
};

std::unique_ptr<HeldJob> create(nb::handle problem, std::vector<std::int32_t> assumptions,
                                const HeldEnvironment& environment, nb::handle optimum,
                                nb::handle poll) {
  const FormulaReader reader(problem, std::move(assumptions));
  const std::optional<Model> model = optional_model(optimum);
  return released(*environment.shared, poll, [&](Caller& caller) {
    Formula<Wide> formula = reader.read(caller.meter);
    KnownOptimum known = known_optimum(model, formula);
    return std::make_unique<HeldJob>(std::move(formula), std::move(known), environment.shared,
                                     caller.meter);
  });
}

nb::object first_model(nb::handle problem, std::vector<std::int32_t> assumptions,
                       const HeldEnvironment& environment, nb::handle poll) {
  const FormulaReader reader(problem, std::move(assumptions));
  const std::optional<Model> model = released(*environment.shared, poll, [&](Caller& caller) {
    return local_search::first_model(reader.lists(), environment.shared->seed, caller.meter);
  });
  return model ? nb::object(bytes_from(*model)) : nb::none();
}

void run(HeldJob& held, const std::optional<std::string>& method, Ticks ticks, int threads,
         nb::handle remote, nb::handle poll) {
  Environment& environment = *held.environment;
  const int index = method ? environment.methods.index_of(*method) : Portfolio::kAnyMethod;
  if (!std::exchange(held.can_run, false))
    throw std::logic_error("this job was stopped, or is already running");
  if (environment.proof && (threads > 1 || !remote.is_none()))
    throw std::invalid_argument("a proof is written by one thread");
  environment.remote = nullptr;
  if (!remote.is_none()) {
    environment.remote = [remote](const std::shared_ptr<Portfolio>& portfolio, const char* name,
                                  Ticks length) { call_back(remote, portfolio, name, length); };
    if (method) threads = 1;
  }
  environment.has_spare_thread = environment.remote && !method && threads == 1;
  released(environment, poll, [&](Caller& caller) {
    run_job(held.job, caller, bounded(ticks), threads + environment.has_spare_thread, index);
  });
  held.can_run = true;
}

nb::list accounts(const HeldEnvironment& environment) {
  nb::list rows;
  for (const Ledger::Account& each : environment.shared->ledger.accounts())
    rows.append(
        nb::make_tuple(each.method->name, each.ticks, each.seconds, each.models, each.bounds));
  return rows;
}

nb::dict method_rows() {
  nb::dict rows;
  for (const MethodInfo& method : method_table().wide)
    rows[method.name] = nb::make_tuple(method.engine, method.is(kProves));
  return rows;
}

nb::tuple unlogged_methods() {
  nb::list names;
  for (const MethodInfo& method : method_table().wide)
    if (!method.suits_proof()) names.append(method.name);
  return nb::tuple(names);
}

}  // namespace

void bind_job(Module& module) {
  module.scope.attr("PRESOLVE_RULES") = nb::tuple(nb::cast(presolve::rule_names()));
  module.scope.attr("METHODS") = method_rows();
  module.scope.attr("UNLOGGED_METHODS") = unlogged_methods();
  module.def("is_mostly_blocks", presolve::is_mostly_blocks);
  module.def("first_model", first_model);
  const auto maybe = nb::arg().none();
  class_of<HeldEnvironment>(module, "Environment")
      .def(nb::init<const std::vector<std::string>&, std::vector<std::string>, std::uint64_t,
                    std::optional<double>, std::optional<Ticks>, std::optional<Ticks>>(),
           nb::arg(), nb::arg(), nb::arg(), maybe, maybe, maybe)
      .def_prop_ro("ticks", [](const HeldEnvironment& held) { return held.shared->spent.load(); })
      .def_prop_ro("last_method",
                   [](const HeldEnvironment& held) -> std::optional<std::string> {
                     const MethodInfo* const last = held.shared->ledger.last();
                     return last ? std::optional<std::string>(last->name) : std::nullopt;
                   })
      .def(
          "log_to",
          [](HeldEnvironment& held, const HeldProof& log) {
            held.shared->needs_proof = true;
            held.shared->proof = log.proof;
          },
          nb::keep_alive<1, 2>())
      .def("accounts", accounts)
      .def("counters", [](const HeldEnvironment& held) { return held.shared->ledger.counters(); });
  class_of<HeldJob>(module, "Job")
      .def_static("create", create, nb::arg(), nb::arg(), nb::arg(), maybe, nb::arg())
      .def("run", run, maybe, nb::arg(), nb::arg(), maybe, nb::arg())
      .def("restart",
           [](HeldJob& held, nb::handle poll) {
             released(*held.environment, poll,
                      [&](Caller& caller) { held.job.restart(caller.meter); });
           })
      .def("offer", [](HeldJob& held, const nb::bytes& model,
                       nb::handle cost) { held.job.offer(model_from(model), wide_from(cost)); })
      .def("lower_top", [](HeldJob& held, nb::handle cost) { held.job.lower_top(wide_from(cost)); })
      .def("raise_lower",
           [](HeldJob& held, nb::handle bound) { held.job.raise_lower(wide_from(bound)); })
      .def("snapshot",
           [](const HeldJob& held, nb::handle limit) {
             return tuple_of(held.job.snapshot(wide_from(limit)));
           })
      .def("restored",
           [](const HeldJob& held, const nb::bytes& model) {
             return bytes_from(held.job.restored(model_from(model)));
           })
      .def_prop_ro("portfolio", [](const HeldJob& held) { return held.job.portfolio(); })
      .def("presolved", [](const HeldJob& held) { return held.job.presolved(); });
}

}  // namespace maxdpll::binding
