// One presolved formula, for the code that searches its cubes on an executor.
#include <nanobind/stl/map.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "binding/calls.hpp"
#include "binding/formula.hpp"
#include "formula/image.hpp"
#include "solvers/methods.hpp"

namespace maxdpll::binding {
namespace {

// Runs work(method, meter) without the GIL.
template <class Work>
auto with_method(Portfolio& portfolio, const std::string& name, nb::handle poll, Work work) {
  const int method = method_table().index_of(name);
  return released(portfolio.environment(), poll,
                  [&](Caller& caller) { return work(method, caller.meter); });
}

std::shared_ptr<Portfolio> from_image(const nb::bytes& image, nb::handle optimum, nb::handle poll) {
  const auto environment = std::make_shared<Environment>(method_table());
  const std::optional<Model> model = optional_model(optimum);
  const Span<std::uint8_t> bytes = bytes_of(image);
  return released(*environment, poll, [&](Caller& caller) {
    Formula<Wide> formula = formula_from(bytes, caller.meter);
    KnownOptimum known = known_optimum(model, formula);
    return Portfolio::create(std::move(formula), std::move(known), environment, 0);
  });
}

// A cube is its literals and its bound, and then its witness if it has one.
nb::list explore(Portfolio& portfolio, const std::string& name, const nb::tuple& given, Ticks ticks,
                 nb::handle poll) {
  Cube<Wide> cube{nb::cast<std::vector<Lit>>(given[0]), wide_from(given[1])};
  if (given.size() > 2 && portfolio.known())
    cube.witness = std::make_shared<Model>(model_from(nb::cast<nb::bytes>(given[2])));
  const auto work = [&](int method, Meter& meter) {
    return portfolio.explore(method, cube, bounded(ticks), meter);
  };
  nb::list open;
  for (const Cube<Wide>& left : with_method(portfolio, name, poll, work)) {
    const nb::object literals = list_of(left.literals), bound = int_from(left.bound);
    open.append(left.witness ? nb::make_tuple(literals, bound, bytes_from(*left.witness))
                             : nb::make_tuple(literals, bound));
  }
  return open;
}

nb::tuple first_cube(Portfolio& portfolio, const std::string& name, nb::handle poll) {
  const nb::object bound = int_from(portfolio.snapshot(0).lower);
  if (!portfolio.known()) return nb::make_tuple(nb::list(), bound);
  const auto work = [&](int method, Meter& meter) { return portfolio.witness(method, meter); };
  return nb::make_tuple(nb::list(), bound, bytes_from(with_method(portfolio, name, poll, work)));
}

nb::object offer(Portfolio& portfolio, const nb::bytes& values) {
  const Model model = model_from(values);
  const Wide cost = portfolio.cost(model);
  if (cost == kHard<Wide>) return nb::none();
  portfolio.offer(model);
  return int_from(cost);
}

}  // namespace

void bind_portfolio(Module& module) {
  class_of<Portfolio>(module, "Portfolio")
      .def_static("from_image", from_image, nb::arg(), nb::arg().none(), nb::arg())
      .def("image",
           [](const Portfolio& portfolio) {
             const std::string image = image_of(portfolio.formula());
             return nb::bytes(image.data(), image.size());
           })
      .def("fingerprint",
           [](Portfolio& portfolio, const std::string& name, nb::handle poll) {
             return with_method(portfolio, name, poll, [&](int method, Meter& meter) {
               return portfolio.fingerprint(method, meter);
             });
           })
      .def("fits",
           [](Portfolio& portfolio, const std::string& name, nb::handle poll) {
             return with_method(portfolio, name, poll, [&](int method, Meter& meter) {
               return portfolio.fits(method, meter);
             });
           })
      .def("forecast",
           [](Portfolio& portfolio, const std::string& name, Ticks ticks, nb::handle poll) {
             return with_method(portfolio, name, poll, [&](int method, Meter& meter) {
               return portfolio.forecast(method, bounded(ticks), meter);
             });
           })
      .def("first_cube", first_cube)
      .def("explore", explore)
      .def("offer", offer)
      .def("lower_top",
           [](Portfolio& portfolio, nb::handle cost) { portfolio.lower_top(wide_from(cost)); })
      .def("raise_lower",
           [](Portfolio& portfolio, nb::handle bound) { portfolio.raise_lower(wide_from(bound)); })
      .def("snapshot",
           [](const Portfolio& portfolio, nb::handle limit) {
             return tuple_of(portfolio.snapshot(wide_from(limit)));
           })
      .def_prop_ro("top",
                   [](const Portfolio& portfolio) { return int_from(portfolio.snapshot(0).top); })
      .def_prop_ro("lower",
                   [](const Portfolio& portfolio) { return int_from(portfolio.snapshot(0).lower); })
      .def_prop_ro("is_over", &Portfolio::is_over)
      .def_prop_ro("ticks",
                   [](const Portfolio& portfolio) { return portfolio.environment().spent.load(); })
      .def_prop_ro("variables", &Portfolio::variables)
      .def_prop_ro("size", &Portfolio::size)
      .def_prop_ro("known_optimum",
                   [](const Portfolio& portfolio) -> nb::object {
                     if (!portfolio.known()) return nb::none();
                     return bytes_from(portfolio.known().model);
                   })
      .def_prop_ro("optimum_checks",
                   [](const Portfolio& portfolio) { return portfolio.known().checks(); })
      .def("formula", [](const Portfolio& portfolio) { return fields_of(portfolio.formula()); })
      .def("stats", &Portfolio::stats);
}

}  // namespace maxdpll::binding
