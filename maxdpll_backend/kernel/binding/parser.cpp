#include "input/parser.hpp"

#include "binding/binding.hpp"

namespace maxdpll::binding {
namespace {

std::size_t scan(Parser& parser, const nb::bytes& text, std::size_t position,
                 const nb::list& weights) {
  const std::size_t stop = parser.scan({text.c_str(), text.size()}, position);
  for (Wide weight : parser.weights)
    if (PyList_Append(weights.ptr(), int_from(weight).ptr()) < 0) throw nb::python_error();
  parser.weights.clear();
  return stop;
}

nb::object comments(const Parser& parser) {
  const auto size = static_cast<Py_ssize_t>(parser.comments.size());
  return checked(PyUnicode_DecodeUTF8(parser.comments.data(), size, "replace"));
}

}  // namespace

void bind_parser(Module& module) {
  class_of<Parser>(module, "Parser")
      .def(nb::init<std::int32_t, bool>())
      .def("scan", scan)
      .def("begin_clause", &Parser::begin_clause)
      .def("add_literal", &Parser::add_literal)
      .def("withdraw_clause", [](Parser& parser) { return list_of(parser.withdraw_clause()); })
      .def("set_top", [](Parser& parser, nb::handle top) { parser.top = wide_from(top); })
      .def("comments", comments)
      .def("switches",
           [](const Parser& parser) {
             return nb::bytes(parser.switches.data(),
                              sizeof(std::uint32_t) * parser.switches.size());
           })
      .def_prop_ro("in_clause", &Parser::in_clause)
      .def_prop_ro("clause_is_hard", &Parser::clause_is_hard)
      .def_prop_ro("irregularities", &Parser::irregularities)
      .def_prop_ro("line", &Parser::line)
      .def_prop_ro("clause_line", &Parser::clause_line)
      .scope.def_rw("has_weights", &Parser::has_weights)
      .def_ro("hard", &Parser::hard)
      .def_ro("soft", &Parser::soft);
}

}  // namespace maxdpll::binding
