// From networkx graphs and bundles of goods to rows of items, and the work on those.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "binding/binding.hpp"
#include "graphs/cuts.hpp"
#include "graphs/exclusive_rows.hpp"
#include "graphs/neighbourhoods.hpp"

namespace maxdpll::binding {
namespace {

using namespace graphs;

// `visit` gets borrowed references, which the caller's own code could free.
template <class Visit>
void for_entries(nb::handle mapping, Visit visit) {
  if (!PyDict_CheckExact(mapping.ptr())) {
    for (nb::handle entry : mapping.attr("items")())
      visit(nb::object(entry[0]), nb::object(entry[1]));
    return;
  }
  PyObject *key, *value;
  for (Py_ssize_t at = 0; PyDict_Next(mapping.ptr(), &at, &key, &value);) visit(key, value);
}

// Finds a node by its address where it can: hashing would read an object that is far away in
// memory.
class NodeNumbers {
 public:
  explicit NodeNumbers(const nb::list& nodes) {
    while ((std::size_t{1} << bits_) < 2 * nodes.size()) ++bits_;
    slots_.resize(std::size_t{1} << bits_);
    for (std::size_t at = 0; at < nodes.size(); ++at) {
      const nb::object node = nodes[at];
      numbers_[node] = at + 1;
      slots_[slot_of(node)] = {node, static_cast<Item>(at + 1)};
    }
  }
  Item known_by_address(nb::handle node) const { return slots_[slot_of(node)].second; }
  Item operator[](nb::handle node) const {
    return nb::cast<Item>(nb::object(numbers_[nb::borrow(node)]));
  }

 private:
  std::size_t slot_of(nb::handle node) const {
    std::size_t slot =
        reinterpret_cast<std::uintptr_t>(node.ptr()) * 0x9E3779B97F4A7C15ull >> (64 - bits_);
    while (slots_[slot].second && !slots_[slot].first.is(node))
      slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  nb::dict numbers_;
  int bits_ = 1;
  std::vector<std::pair<nb::object, Item>> slots_;
};

nb::tuple edges_of(const nb::list& nodes, nb::handle adjacency, bool is_directed, bool wants_data) {
  const NodeNumbers numbers(nodes);
  ClauseList edges;
  nb::list loops, data;
  for (nb::handle entry : adjacency) {
    const Item one = numbers[nb::object(entry[0])];
    for_entries(nb::object(entry[1]), [&](nb::handle neighbour, nb::handle attributes) {
      const nb::object kept = nb::borrow(wants_data ? attributes : nb::none());
      const Item known = numbers.known_by_address(neighbour);
      const Item ends[] = {one, known ? known : numbers[neighbour]};
      if (ends[1] == one) loops.append(one);
      if (ends[1] == one || (ends[1] < one && !is_directed)) return;
      edges.add({ends, ends + 2});
      if (wants_data) data.append(kept);
    });
  }
  return nb::make_tuple(std::move(edges), loops, data);
}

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

void bind_graphs(nb::module_& module) {
  module.def("edges_of", edges_of);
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
  nb::class_<Neighbourhoods>(module, "Neighbourhoods")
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
