// From bundles of goods to rows of items, and the work on those.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "binding/binding.hpp"
#include "graphs/cuts.hpp"
#include "graphs/exclusive_rows.hpp"
#include "graphs/neighbourhoods.hpp"

namespace maxdpll::binding {
namespace {

using namespace graphs;

// Sorted, since a set of strings changes its order from run to run, and ties would follow it.
ClauseList rivals_of(nb::handle bundles) {
  nb::dict numbers;
  std::vector<Items> rows;
  Item bid = 0;
  for (nb::handle bundle : bundles) {
    ++bid;
    for (nb::handle good : bundle) {
      const nb::handle number = PyDict_GetItemWithError(numbers.ptr(), good.ptr());
      if (number) {
        rows[nb::cast<std::size_t>(number)].push_back(bid);
        continue;
      }
      if (PyErr_Occurred()) throw nb::python_error();
      numbers[good] = rows.size();
      rows.push_back({bid});
    }
  }
  rows.erase(std::remove_if(rows.begin(), rows.end(), [](auto& row) { return row.size() < 2; }),
             rows.end());
  std::sort(rows.begin(), rows.end());
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  ClauseList list;
  for (const Items& row : rows) list.add(row);
  return list;
}

}  // namespace

void bind_graphs(Module& module) {
  module.def("rivals_of", rivals_of);
  module.def("packing_formula", [](const Gains& gains, const ClauseList& rows) {
    PackingFormula formula = packing_formula(gains, rows);
    return nb::make_tuple(std::move(formula.pairs), std::move(formula.groups),
                          std::move(formula.units));
  });
  module.def("packing_bound", packing_bound);
  module.def("greedy_packings", greedy_packings);
  module.def("cut_clauses", cut_clauses);
  module.def("improved_cut", improved_cut);
  class_of<Neighbourhoods>(module, "Neighbourhoods")
      .def(nb::init<Gains, const ClauseList&>())
      .def("greedy_clique", &Neighbourhoods::greedy_clique)
      .def("dense_end", &Neighbourhoods::dense_end)
      .def("next", &Neighbourhoods::next)
      .def_prop_ro("is_done", &Neighbourhoods::is_done)
      .def("bound_on_rest", &Neighbourhoods::bound_on_rest)
      .def("bound_on_all", &Neighbourhoods::bound_on_all)
      .def("apart", &Neighbourhoods::apart);
}

}  // namespace maxdpll::binding
