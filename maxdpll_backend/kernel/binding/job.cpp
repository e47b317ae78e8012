#include "job.hpp"

#include <nanobind/stl/map.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "binding/binding.hpp"
#include "binding/formula.hpp"
#include "formula/image.hpp"
#include "presolve/encoded.hpp"
#include "presolve/presolve.hpp"

namespace maxdpll::binding {
namespace {

// Runs `work` without the GIL. Its poll takes the GIL back for signal handlers and the callback.
template <class Work>
auto released(nb::handle callback, Work work) {
  const Poll poll = [callback] {
    const nb::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    callback();
  };
  const nb::gil_scoped_release no_gil;
  return work(poll);
}

std::unique_ptr<Job> create(nb::handle problem, std::vector<std::int32_t> assumptions,
                            const std::vector<std::string>& rules, nb::handle callback) {
  const FormulaReader reader(problem, std::move(assumptions));
  const Job::Load load = [&](Meter& meter) { return reader.read(meter); };
  return released(callback, [&](const Poll& poll) { return Job::create(load, rules, {}, poll); });
}

nb::bytes bytes_from(const Model& model) { return nb::bytes(model.data(), model.size()); }
Model model_from(const nb::bytes& values) {
  return Model(bytes_of(values).begin(), bytes_of(values).end());
}

nb::list explore(Job& job, const std::string& method, std::vector<Lit> literals, nb::handle bound,
                 Ticks ticks, nb::handle callback) {
  const Cube<Wide> cube{std::move(literals), wide_from(bound)};
  const auto work = [&](const Poll& poll) { return job.explore(method, cube, ticks, poll); };
  nb::list open;
  for (const Cube<Wide>& left : released(callback, work))
    open.append(nb::make_tuple(list_of(left.literals), int_from(left.bound)));
  return open;
}

nb::object best_below(const Job& job, nb::handle limit) {
  const auto best = job.best_below(wide_from(limit));
  if (!best) return nb::none();
  return nb::make_tuple(bytes_from(best->first), int_from(best->second));
}

}  // namespace

void bind_job(nb::module_& module) {
  module.attr("PRESOLVE_RULES") = nb::tuple(nb::cast(presolve::rule_names()));
  module.def("is_mostly_blocks", presolve::is_mostly_blocks);
  nb::class_<Job>(module, "Job")
      .def_static("create", create)
      .def_static("from_image",
                  [](const nb::bytes& image, nb::handle callback) {
                    const Job::Load load = [bytes = bytes_of(image)](Meter& meter) {
                      return formula_from(bytes, meter);
                    };
                    return released(callback, [&](const Poll& poll) {
                      return Job::create(load, {}, {}, poll);
                    });
                  })
      .def("image",
           [](const Job& job) {
             const std::string image = image_of(job.formula());
             return nb::bytes(image.data(), image.size());
           })
      .def("fingerprint",
           [](Job& job, const std::string& method, nb::handle callback) {
             return released(callback,
                             [&](const Poll& poll) { return job.fingerprint(method, poll); });
           })
      .def("fits",
           [](Job& job, const std::string& method, nb::handle callback) {
             return released(callback, [&](const Poll& poll) { return job.fits(method, poll); });
           })
      .def("run",
           [](Job& job, const std::string& method, Ticks ticks, int threads, nb::handle callback) {
             released(callback, [&](const Poll& poll) { job.run(method, ticks, threads, poll); });
           })
      .def("forecast",
           [](Job& job, const std::string& method, Ticks ticks, nb::handle callback) {
             return released(callback,
                             [&](const Poll& poll) { return job.forecast(method, ticks, poll); });
           })
      .def("explore", explore)
      .def("has_outgrown_formula", &Job::has_outgrown_formula)
      .def("afresh",
           [](Job& job, nb::handle callback) {
             return released(callback, [&](const Poll& poll) { return job.afresh(poll); });
           })
      .def("progress",
           [](const Job& job, const std::string& method) {
             const Progress<Wide> progress = job.progress(method);
             return nb::make_tuple(int_from(progress.lower), progress.share_done,
                                   progress.is_set_up);
           })
      .def("formula", [](const Job& job) { return fields_of(job.formula()); })
      .def_prop_ro("constant", [](const Job& job) { return int_from(job.constant()); })
      .def_prop_ro("soft_weight", [](const Job& job) { return int_from(job.soft_weight()); })
      .def("ordinary_saving", &Job::ordinary_saving)
      .def("offer_presolved",
           [](Job& job, const nb::bytes& model) {
             return int_from(job.offer_presolved(model_from(model)));
           })
      .def("part_sizes",
           [](Job& job, nb::handle callback) {
             return released(callback, [&](const Poll& poll) { return job.part_sizes(poll); });
           })
      .def("part", [](const Job& job, int index) { return fields_of(job.part(index)); })
      .def("best_by_part",
           [](const Job& job) {
             nb::list models;
             for (const Model& model : job.best_by_part()) models.append(bytes_from(model));
             return models;
           })
      .def("offer_by_part",
           [](Job& job, const nb::list& values) {
             std::vector<Model> models;
             for (nb::handle each : values) models.push_back(model_from(nb::cast<nb::bytes>(each)));
             job.offer_by_part(models);
           })
      .def("offer", [](Job& job, const nb::bytes& model) { job.offer(model_from(model)); })
      .def("lower_top", [](Job& job, nb::handle cost) { job.lower_top(wide_from(cost)); })
      .def("raise_lower", [](Job& job, nb::handle bound) { job.raise_lower(wide_from(bound)); })
      .def_prop_ro("top", [](const Job& job) { return int_from(job.top()); })
      .def_prop_ro("lower", [](const Job& job) { return int_from(job.lower()); })
      .def_prop_ro("ticks", &Job::ticks)
      .def("best_below", best_below)
      .def("stats", &Job::stats)
      .def("presolved", &Job::presolved)
      .def("shape", &Job::shape);
}

}  // namespace maxdpll::binding
