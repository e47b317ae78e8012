// What the files of the Python binding share.
#pragma once

#include <nanobind/nanobind.h>

#include "util/thread_storage.hpp"
#include "util/types.hpp"

namespace maxdpll::binding {

namespace nb = nanobind;

// A module or class whose functions first prepare the calling thread for running out of memory.
template <class Scope>
class Guarded {
 public:
  explicit Guarded(Scope own_scope) : scope(std::move(own_scope)) {}

  template <class... Arguments>
  Guarded& def(Arguments&&... arguments) {
    scope.def(std::forward<Arguments>(arguments)..., nb::call_guard<PreparedThread>());
    return *this;
  }
  template <class... Arguments>
  Guarded& def_static(Arguments&&... arguments) {
    scope.def_static(std::forward<Arguments>(arguments)..., nb::call_guard<PreparedThread>());
    return *this;
  }
  template <class Getter>
  Guarded& def_prop_ro(const char* name, Getter getter) {
    scope.def_prop_ro(name, getter, nb::call_guard<PreparedThread>());
    return *this;
  }

  Scope scope;
};

using Module = Guarded<nb::module_>;

template <class T>
Guarded<nb::class_<T>> class_of(Module& module, const char* name) {
  return Guarded(nb::class_<T>(module.scope, name));
}

void bind_adjacency(Module& module);
void bind_clauses(Module& module);
void bind_encodings(Module& module);
void bind_graphs(Module& module);
void bind_job(Module& module);
void bind_parser(Module& module);
void bind_portfolio(Module& module);
void bind_proof(Module& module);
void bind_refuter(Module& module);
void bind_sat(Module& module);
void bind_session(Module& module);
void bind_weights(Module& module);

inline Span<std::uint8_t> bytes_of(const nb::bytes& bytes) {
  const auto* first = reinterpret_cast<const std::uint8_t*>(bytes.c_str());
  return {first, first + bytes.size()};
}

inline nb::bytes bytes_from(const std::vector<std::uint8_t>& bytes) {
  return nb::bytes(bytes.data(), bytes.size());
}
inline Model model_from(const nb::bytes& values) {
  return Model(bytes_of(values).begin(), bytes_of(values).end());
}

inline std::int32_t to_dimacs(Lit literal) {
  return is_positive(literal) ? var_of(literal) + 1 : -var_of(literal) - 1;
}

// Takes a new reference from the C API, or raises the error that stands in its place.
inline nb::object checked(PyObject* created) {
  if (!created) throw nb::python_error();
  return nb::steal(created);
}

template <class Numbers>
nb::object list_of(const Numbers& numbers) {
  nb::object list = checked(PyList_New(static_cast<Py_ssize_t>(numbers.size())));
  Py_ssize_t position = 0;
  for (const auto number : numbers)
    PyList_SetItem(list.ptr(), position++, checked(PyLong_FromLongLong(number)).release().ptr());
  return list;
}

// Visits the items of what PySequence_Fast returned. A visit may shorten it.
template <class Visit>
void for_each_item(nb::handle items, Visit visit) {
  const auto item_at = PyList_Check(items.ptr()) ? PyList_GetItem : PyTuple_GetItem;
  for (Py_ssize_t at = 0; at < Py_SIZE(items.ptr()); ++at) visit(item_at(items.ptr(), at));
}

inline Wide wide_from(nb::handle number) {
  int overflow = 0;
  const long long narrow = PyLong_AsLongLongAndOverflow(number.ptr(), &overflow);
  if (narrow == -1 && PyErr_Occurred()) throw nb::python_error();
  if (!overflow) return narrow;
  const long long high = PyLong_AsLongLong((number >> nb::int_(64)).ptr());
  if (high == -1 && PyErr_Occurred()) throw nb::python_error();
  return high * (Wide{1} << 64) + PyLong_AsUnsignedLongLongMask(number.ptr());
}

inline nb::object int_from(Wide number) {
  const auto narrow = static_cast<long long>(number);
  if (narrow == number) return checked(PyLong_FromLongLong(narrow));
  // Text is the quickest way that the public API has.
  char text[34] = {};
  char* first = text + 33;
  for (Wide rest = number < 0 ? -number : number; rest != 0; rest >>= 4)
    *--first = "0123456789abcdef"[rest & 15];
  if (number < 0) *--first = '-';
  return checked(PyLong_FromString(first, nullptr, 16));
}

}  // namespace maxdpll::binding
