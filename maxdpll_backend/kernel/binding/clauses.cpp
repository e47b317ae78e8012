// Everything that touches each literal of the caller's formula: checking, copying, renumbering
// and evaluating.
#include <nanobind/stl/vector.h>

#include <cstring>

#include "binding/binding.hpp"
#include "input/numbering.hpp"

namespace maxdpll::binding {
namespace {

constexpr long long kLargestLiteral = std::numeric_limits<std::int32_t>::max();

[[noreturn]] void reject(PyObject* kind, const char* role, long long position, const char* fault,
                         nb::handle culprit) {
  PyErr_Clear();
  const nb::object shown = nb::module_::import_("maxdpll_backend.errors").attr("shown")(culprit);
  if (position < 0) {
    PyErr_Format(kind, "%s: %U %s", role, shown.ptr(), fault);
  } else {
    PyErr_Format(kind, "%s %lld: %U %s", role, position, shown.ptr(), fault);
  }
  throw nb::python_error();
}

// A negative position is left out of messages.
void append_checked(ClauseList& list, nb::handle clause, const char* role, long long position) {
  const bool is_text = PyUnicode_Check(clause.ptr()) || PyBytes_Check(clause.ptr());
  const nb::object items = nb::steal(is_text ? nullptr : PySequence_Fast(clause.ptr(), ""));
  if (!items) {
    if (!is_text && !PyErr_ExceptionMatches(PyExc_TypeError)) throw nb::python_error();
    reject(PyExc_TypeError, role, position, "is not a list of literals", clause);
  }
  for_each_item(items, [&](PyObject* each) {
    const nb::object item = nb::borrow(each);
    int overflow = 0;
    const long long literal = PyLong_AsLongLongAndOverflow(item.ptr(), &overflow);
    if (PyBool_Check(item.ptr()) || (literal == -1 && PyErr_Occurred()))
      reject(PyExc_TypeError, role, position, "is not an integer, so it is no literal", item);
    if (overflow || literal > kLargestLiteral || literal < -kLargestLiteral)
      reject(PyExc_ValueError, role, position, "is past the largest variable, 2147483647", item);
    if (literal == 0)
      reject(PyExc_ValueError, role, position, "is no literal: variables start at 1", item);
    list.push_literal(static_cast<std::int32_t>(literal));
  });
  list.end_clause();
}

template <class Change>
void all_or_nothing(ClauseList& list, Change change) {
  const int before = list.size();
  try {
    change();
  } catch (...) {
    list.truncate(before);
    throw;
  }
}

ClauseList copy_checked(nb::handle clauses, const char* role) {
  if (nb::isinstance<ClauseList>(clauses)) return nb::cast<const ClauseList&>(clauses);
  ClauseList list;
  for (nb::handle clause : clauses) append_checked(list, clause, role, list.size());
  return list;
}

nb::object rows(const ClauseList& list, int start, int stop) {
  start = std::clamp(start, 0, list.size());
  stop = std::clamp(stop, start, list.size());
  nb::object result = checked(PyList_New(0));
  for (int index = start; index < stop; ++index)
    if (PyList_Append(result.ptr(), list_of(list[index]).ptr()) < 0) throw nb::python_error();
  return result;
}

std::int32_t largest_variable(const ClauseList& list) {
  std::int32_t largest = 0;
  for (std::int32_t literal : list.literals()) largest = std::max(largest, std::abs(literal));
  return largest;
}

// A model as the caller sees it, to evaluate the caller's clauses against.
class Valuation {
 public:
  explicit Valuation(const std::vector<std::int32_t>& model) : sign_(count_of(model)) {
    for (std::int32_t literal : model) sign_[std::abs(literal)] = literal > 0 ? 1 : -1;
  }
  bool is_true(std::int32_t literal) const {
    return sign_.get(std::abs(literal)) == (literal > 0 ? 1 : -1);
  }
  nb::object falsified(const ClauseList& list) const {
    std::vector<int> positions;
    for (int index = 0; index < list.size(); ++index)
      if (std::none_of(list[index].begin(), list[index].end(),
                       [&](std::int32_t literal) { return is_true(literal); }))
        positions.push_back(index);
    return list_of(positions);
  }
  bool crowds_any(const ClauseList& groups) const {
    const auto holds = [&](std::int32_t literal) { return is_true(literal); };
    for (int index = 0; index < groups.size(); ++index)
      if (std::count_if(groups[index].begin(), groups[index].end(), holds) > 1) return true;
    return false;
  }

 private:
  VariableTable<std::int8_t> sign_;
};

// Pickled as DIMACS has it: each clause followed by a 0.
nb::bytes pickled(const ClauseList& list) {
  std::vector<std::int32_t> numbers;
  for (int index = 0; index < list.size(); ++index) {
    numbers.insert(numbers.end(), list[index].begin(), list[index].end());
    numbers.push_back(0);
  }
  return nb::bytes(numbers.data(), numbers.size() * sizeof(std::int32_t));
}

ClauseList unpickled(const nb::bytes& state) {
  ClauseList list;
  for (std::size_t at = 0; at + sizeof(std::int32_t) <= state.size(); at += sizeof(std::int32_t)) {
    std::int32_t number;
    std::memcpy(&number, state.c_str() + at, sizeof number);
    number ? list.push_literal(number) : list.end_clause();
  }
  return list;
}

void bind_clause_list(Module& module) {
  class_of<ClauseList>(module, "ClauseList")
      .def(nb::init<>())
      .def_static("copy_of", copy_checked, nb::arg("clauses"), nb::arg("role") = "clause")
      .def(
          "append",
          [](ClauseList& list, nb::handle clause, const char* role, bool numbered) {
            all_or_nothing(
                list, [&] { append_checked(list, clause, role, numbered ? list.size() : -1); });
          },
          nb::arg("clause").none(), nb::arg("role") = "clause", nb::arg("numbered") = true)
      .def("extend",
           [](ClauseList& list, const ClauseList& more) {
             if (&list == &more) throw std::invalid_argument("a list cannot take itself");
             for (int index = 0; index < more.size(); ++index) list.add(more[index]);
           })
      .def("__len__", &ClauseList::size)
      .def("__getitem__",
           [](const ClauseList& list, int index) {
             if (index < 0) index += list.size();
             if (index < 0 || index >= list.size()) throw nb::index_error("no such clause");
             return list_of(list[index]);
           })
      .def("rows", rows, nb::arg("start") = 0, nb::arg("stop") = kLargestLiteral)
      .def_prop_ro("literal_count", [](const ClauseList& list) { return list.literals().size(); })
      .def("largest_variable", largest_variable)
      .def("__getstate__", pickled)
      .def_static("from_bytes", unpickled)
      .def("__setstate__", [](ClauseList& list, const nb::bytes& state) {
        new (&list) ClauseList(unpickled(state));
      });
}

void bind_numbering(Module& module) {
  class_of<Numbering>(module, "Numbering")
      .def(nb::init<std::int32_t, const std::vector<const ClauseList*>&>())
      .def_prop_ro("variables", &Numbering::variables)
      .def_prop_ro("declared", &Numbering::declared)
      .def("later", [](const Numbering& numbering) { return list_of(numbering.later()); })
      .def("fresh", &Numbering::fresh)
      .def("find", &Numbering::find)
      .def("inner",
           [](Numbering& numbering, std::vector<std::int32_t> literals) {
             for (std::int32_t& literal : literals) literal = numbering.inner(literal);
             return list_of(literals);
           })
      .def("translate",
           [](Numbering& numbering, const ClauseList& from, int start, ClauseList& to) {
             for (int index = start, stop = from.size(); index < stop; ++index) {
               for (std::int32_t literal : from[index]) to.push_literal(numbering.inner(literal));
               to.end_clause();
             }
           })
      .def("outer_model", [](const Numbering& numbering, const nb::bytes& values) {
        return list_of(numbering.outer_model(bytes_of(values)));
      });
}

nb::object falsified_by(const nb::bytes& model, const ClauseList& clauses) {
  const auto is_true = [values = bytes_of(model)](std::int32_t literal) {
    const std::size_t position = std::abs(literal) - 1;
    return (position < values.size() && values[position]) == (literal > 0);
  };
  std::vector<int> positions;
  for (int index = 0; index < clauses.size(); ++index)
    if (std::none_of(clauses[index].begin(), clauses[index].end(), is_true))
      positions.push_back(index);
  return list_of(positions);
}

}  // namespace

void bind_clauses(Module& module) {
  bind_clause_list(module);
  bind_numbering(module);
  module.def("falsified_by", falsified_by);
  class_of<Valuation>(module, "Valuation")
      .def(nb::init<const std::vector<std::int32_t>&>())
      .def("is_true", &Valuation::is_true)
      .def("falsified", &Valuation::falsified)
      .def("crowds_any", &Valuation::crowds_any);
}

}  // namespace maxdpll::binding
