// Reads and fills a networkx graph's dicts. The time goes to cache misses, so each pass prefetches.
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "binding/binding.hpp"
#include "formula/clause_list.hpp"
#include "graphs/items.hpp"

namespace maxdpll::binding {
namespace {

constexpr std::size_t kAhead = 16;

// Its pointers are borrowed, so no Python code may run while it is in use.
struct Arc {
  PyObject *neighbour, *attributes;
  std::int32_t from;
  std::int32_t to = 0;  // 0 while unknown
};

nb::object as_dict(const nb::object& mapping) {
  if (PyDict_CheckExact(mapping.ptr())) return mapping;
  return nb::handle(reinterpret_cast<PyObject*>(&PyDict_Type))(mapping);
}

std::vector<Arc> arcs_of(const std::vector<nb::object>& neighbourhoods) {
  std::size_t count = 0;
  for (const nb::object& each : neighbourhoods) count += PyDict_Size(each.ptr());
  std::vector<Arc> arcs;
  arcs.reserve(count);
  for (int at = 0; at < count_of(neighbourhoods); ++at) {
    PyObject *key, *value;
    for (Py_ssize_t position = 0; PyDict_Next(neighbourhoods[at].ptr(), &position, &key, &value);)
      arcs.push_back({key, value, at + 1});
  }
  return arcs;
}

// Both directions of an edge hold one dict, whose address pairs them with no node being hashed.
// If edges share a dict, nothing is paired.
void pair_directions(std::vector<Arc>& arcs) {
  int bits = 1;
  while ((std::size_t{1} << bits) <= arcs.size()) ++bits;
  std::vector<std::pair<PyObject*, std::size_t>> firsts(std::size_t{1} << bits);
  const auto home = [&](const Arc& arc) {
    return reinterpret_cast<std::uintptr_t>(arc.attributes) * 0x9E3779B97F4A7C15ull >> (64 - bits);
  };
  std::vector<std::pair<std::size_t, std::size_t>> pairs;
  for (std::size_t at = 0; at < arcs.size(); ++at) {
    if (at + kAhead < arcs.size()) __builtin_prefetch(&firsts[home(arcs[at + kAhead])]);
    std::size_t slot = home(arcs[at]);
    while (firsts[slot].first && firsts[slot].first != arcs[at].attributes)
      slot = (slot + 1) & (firsts.size() - 1);
    if (!firsts[slot].first) {
      firsts[slot] = {arcs[at].attributes, at};
    } else if (firsts[slot].second == arcs.size()) {
      return;
    } else {
      pairs.emplace_back(std::exchange(firsts[slot].second, arcs.size()), at);
    }
  }
  for (const auto& [first, second] : pairs) {
    arcs[first].to = arcs[second].from;
    arcs[second].to = arcs[first].from;
  }
}

nb::tuple edges_of(nb::handle adjacency, bool is_directed, bool may_pair, bool wants_data) {
  nb::list nodes;
  std::vector<nb::object> neighbourhoods;
  for (nb::handle entry : adjacency) {
    nodes.append(nb::object(entry[0]));
    const nb::object mapping = entry[1];
    neighbourhoods.push_back(as_dict(mapping));
  }
  std::vector<Arc> arcs = arcs_of(neighbourhoods);
  if (may_pair) pair_directions(arcs);
  const auto is_mirror = [&](const Arc& arc) { return !is_directed && arc.to < arc.from; };
  const auto is_known_mirror = [&](const Arc& arc) { return arc.to && is_mirror(arc); };
  arcs.erase(std::remove_if(arcs.begin(), arcs.end(), is_known_mirror), arcs.end());

  std::vector<nb::object> neighbours(arcs.size()), attributes(wants_data ? arcs.size() : 0);
  bool has_unknown = false;
  for (std::size_t at = 0; at < arcs.size(); ++at) {
    const Arc& later = arcs[std::min(at + kAhead, arcs.size() - 1)];
    if (wants_data || !later.to) __builtin_prefetch(later.to ? later.attributes : later.neighbour);
    if (!arcs[at].to) neighbours[at] = nb::borrow(arcs[at].neighbour), has_unknown = true;
    if (wants_data) attributes[at] = nb::borrow(arcs[at].attributes);
  }

  nb::dict numbers;
  for (std::size_t at = 0; has_unknown && at < nodes.size(); ++at) numbers[nodes[at]] = at + 1;
  ClauseList edges;
  nb::list loops, data;
  for (std::size_t at = 0; at < arcs.size(); ++at) {
    Arc& arc = arcs[at];
    if (at + kAhead < arcs.size()) {
      __builtin_prefetch(neighbours[at + kAhead].ptr());
      if (wants_data) __builtin_prefetch(attributes[at + kAhead].ptr());
    }
    if (!arc.to) arc.to = nb::cast<std::int32_t>(nb::object(numbers[std::move(neighbours[at])]));
    if (arc.to == arc.from) loops.append(arc.from);
    if (arc.to == arc.from || is_mirror(arc)) continue;
    const std::int32_t ends[] = {arc.from, arc.to};
    edges.add({ends, ends + 2});
    if (wants_data) data.append(nb::object(std::move(attributes[at])));
  }
  return nb::make_tuple(nodes, std::move(edges), loops, data);
}

bool replace_by_values(nb::list mappings, nb::handle key, nb::handle otherwise) {
  bool is_found = false;
  for (std::size_t at = 0; at < mappings.size(); ++at) {
    if (at + kAhead < mappings.size())
      __builtin_prefetch(PyList_GetItem(mappings.ptr(), static_cast<Py_ssize_t>(at + kAhead)));
    const nb::object mapping = as_dict(mappings[at]);
    const nb::handle value = PyDict_GetItemWithError(mapping.ptr(), key.ptr());
    if (!value && PyErr_Occurred()) throw nb::python_error();
    is_found |= value.is_valid();
    mappings[at] = value ? value : otherwise;
  }
  return is_found;
}

// Node by node, since a file's order would jump between the dicts.
int link_edges(const nb::list& nodes, const nb::list& neighbourhoods, const std::vector<int>& ends,
               const nb::list& weights) {
  const int count = count_of(nodes), edges = count_of(ends) / 2;
  const graphs::Buckets<std::pair<int, int>> arcs(count, [&](auto add) {
    for (int edge = 0; edge < edges; ++edge) {
      const int one = ends[2 * edge], other = ends[2 * edge + 1];
      if (std::min(one, other) < 0 || std::max(one, other) >= count)
        throw nb::index_error("no such node");
      add(one, std::pair(other, edge));
      if (one != other) add(other, std::pair(one, edge));
    }
  });
  std::vector<bool> is_repeat(edges);
  std::vector<std::pair<int, int>> last_seen(count, {-1, 0});  // from which node, by which edge
  for (int node = 0; node < count; ++node) {
    for (const auto& [other, edge] : arcs[node]) {
      is_repeat[edge] = last_seen[other].first == node;
      if (!is_repeat[edge]) {
        last_seen[other] = {node, edge};
      } else if (!weights.empty() && !weights[edge].equal(weights[last_seen[other].second])) {
        return -1;
      }
    }
  }
  std::vector<nb::object> attributes(edges);
  const nb::str key("weight");
  for (int node = 0; node < count; ++node) {
    const nb::object neighbours = neighbourhoods[node];
    for (const auto& arc : arcs[node]) __builtin_prefetch(attributes[arc.second].ptr());
    for (const auto& [other, edge] : arcs[node]) {
      if (is_repeat[edge]) continue;
      const bool is_first = !attributes[edge];
      const nb::object own = is_first ? nb::dict() : std::move(attributes[edge]);
      if (is_first && !weights.empty()) own[key] = weights[edge];
      if (is_first) attributes[edge] = own;
      neighbours[nodes[other]] = own;
    }
  }
  return static_cast<int>(std::count(is_repeat.begin(), is_repeat.end(), true));
}

}  // namespace

void bind_adjacency(Module& module) {
  module.def("edges_of", edges_of);
  module.def("link_edges", link_edges);
  module.def("replace_by_values", replace_by_values);
}

}  // namespace maxdpll::binding
