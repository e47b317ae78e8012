// Linear relaxations that say why rows clash.
#include "solvers/branch_and_cut/refuter.hpp"

#include <nanobind/stl/optional.h>

#include "binding/formula.hpp"

namespace maxdpll::binding {
namespace {

class BoundRefuter {
 public:
  void add(nb::handle row) {
    refuter_.add(row_from(row, std::numeric_limits<std::int32_t>::max() / 2));
    ++rows_;
  }

  std::optional<bool> test(nb::handle rows, Ticks ticks) {
    std::vector<int> chosen;
    for (nb::handle row : rows)
      if (const int index = chosen.emplace_back(nb::cast<int>(row)); index < 0 || index >= rows_)
        throw std::invalid_argument("the refuter has no such row");
    meter_.on_pulse([] {
      const nb::gil_scoped_acquire gil;
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
    });
    const nb::gil_scoped_release no_gil;
    return refuter_.test(chosen, ticks);
  }

  nb::object core() const { return list_of(refuter_.core()); }

 private:
  Meter meter_;
  branch_and_cut::Refuter refuter_{meter_};
  int rows_ = 0;
};

}  // namespace

void bind_refuter(Module& module) {
  class_of<BoundRefuter>(module, "Refuter")
      .def(nb::init<>())
      .def("add", &BoundRefuter::add)
      .def("test", &BoundRefuter::test)
      .def("core", &BoundRefuter::core);
}

}  // namespace maxdpll::binding
