// The SAT solver, which speaks DIMACS numbers to Python.
#include <nanobind/stl/optional.h>

#include "binding/binding.hpp"
#include "sat/solver.hpp"

namespace maxdpll::binding {
namespace {

Lit admitted(const sat::Solver& solver, long long number) {
  if (number == 0 || number > solver.variables() || number < -solver.variables())
    throw std::invalid_argument("the SAT solver has no such variable");
  return from_dimacs(static_cast<std::int32_t>(number));
}

Lit literal_from(const sat::Solver& solver, nb::handle item) {
  int overflow = 0;
  const long long number = PyLong_AsLongLongAndOverflow(item.ptr(), &overflow);
  if (number == -1 && PyErr_Occurred()) throw nb::python_error();
  return admitted(solver, overflow ? 0 : number);
}

void read_literals(const sat::Solver& solver, nb::handle numbers, std::vector<Lit>& literals) {
  literals.clear();
  const nb::object items = checked(PySequence_Fast(numbers.ptr(), "expected literals"));
  for_each_item(items, [&](PyObject* item) { literals.push_back(literal_from(solver, item)); });
}

void add(sat::Solver& solver, nb::handle clauses) {
  std::vector<Lit> literals;
  for (nb::handle clause : clauses) {
    read_literals(solver, clause, literals);
    solver.add_clause(literals);
  }
}

void add_row(sat::Solver& solver, nb::handle numbers, nb::handle bound, nb::handle coefficients) {
  constexpr Wide kLimit = kHard<Wide> / 2;
  std::vector<Lit> literals;
  read_literals(solver, numbers, literals);
  if (nb::len(coefficients) != literals.size())
    throw std::invalid_argument("each literal of a row needs one coefficient");
  Row row{{}, std::clamp(wide_from(bound), Wide{-1}, kLimit)};
  Wide total = 0;
  for (Lit literal : literals) {
    const Wide coefficient = wide_from(coefficients[row.terms.size()]);
    if (coefficient <= 0 || coefficient >= kLimit - total)
      throw std::invalid_argument("coefficients are positive, and add up to less than 2^124");
    total += coefficient;
    row.terms.push_back({literal, coefficient});
  }
  std::sort(literals.begin(), literals.end());
  const auto share_variable = [](Lit a, Lit b) { return var_of(a) == var_of(b); };
  if (std::adjacent_find(literals.begin(), literals.end(), share_variable) != literals.end())
    throw std::invalid_argument("a row names no variable twice");
  solver.add_row(std::move(row));
}

int load(sat::Solver& solver, const ClauseList& clauses, int next, Ticks ticks) {
  const Ticks deadline = solver.counters().ticks + ticks;
  std::vector<Lit> literals;
  for (next = std::max(next, 0); next < clauses.size() && solver.counters().ticks <= deadline;
       ++next) {
    literals.clear();
    for (std::int32_t number : clauses[next]) literals.push_back(admitted(solver, number));
    solver.add_clause(literals);
  }
  return next;
}

void assume(sat::Solver& solver, nb::handle numbers) {
  std::vector<Lit> literals;
  read_literals(solver, numbers, literals);
  solver.assume(std::move(literals));
}

void prefer(sat::Solver& solver, nb::handle numbers) {
  for (nb::handle number : numbers) solver.prefer(literal_from(solver, number));
}

// Taking the GIL back can cost milliseconds, so a short call keeps it.
std::optional<bool> search(sat::Solver& solver, Ticks ticks, std::int64_t conflicts) {
  constexpr Ticks kShort = 200'000;
  const sat::Solver::Counters before = solver.counters();
  const std::optional<bool> answer = solver.search(std::min(ticks, kShort), conflicts);
  ticks -= solver.counters().ticks - before.ticks;
  conflicts -= solver.counters().conflicts - before.conflicts;
  if (answer || ticks <= 0) return answer;
  const nb::gil_scoped_release no_gil;
  return solver.search(ticks, conflicts);
}

nb::object core(const sat::Solver& solver) {
  std::vector<std::int32_t> numbers;
  for (Lit literal : solver.core()) numbers.push_back(to_dimacs(literal));
  return list_of(numbers);
}

nb::bytes values(const sat::Solver& solver, int count) {
  Model model(count);
  for (Var variable = 0; variable < std::min(count, solver.variables()); ++variable)
    model[variable] = solver.is_true(literal_of(variable, true));
  return nb::bytes(model.data(), model.size());
}

}  // namespace

void bind_sat(Module& module) {
  using Counters = sat::Solver::Counters;
  auto bound = class_of<sat::Solver>(module, "SatSolver");
  bound.def(nb::init<>())
      .def_prop_ro("variables", &sat::Solver::variables)
      .def_prop_ro("eliminated", &sat::Solver::eliminated)
      .def("grow", &sat::Solver::grow)
      .def("fresh", [](sat::Solver& solver) { return to_dimacs(solver.fresh()); })
      .def("add", add)
      .def("add_row", add_row)
      .def("load", load)
      .def("prefer", prefer)
      .def("begin_simplifying", &sat::Solver::begin_simplifying)
      .def("assume", assume)
      .def("search", search)
      .def("core", core)
      .def("values", values);
  for (const auto& [name, counter] :
       {std::pair("ticks", &Counters::ticks), std::pair("conflicts", &Counters::conflicts),
        std::pair("decisions", &Counters::decisions), std::pair("restarts", &Counters::restarts),
        std::pair("propagations", &Counters::propagations),
        std::pair("clauses", &Counters::clauses)})
    bound.def_prop_ro(name, [counter = counter](const sat::Solver& solver) {
      return solver.counters().*counter;
    });
}

}  // namespace maxdpll::binding
