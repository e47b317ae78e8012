// The library of encodings, for Python's exports and for other solvers.
#include "binding/formula.hpp"
#include "encodings/at_most.hpp"

namespace maxdpll::binding {
namespace {

// Its new variables follow the `variables` that there are.
class NumberedSink final : public encodings::Sink {
 public:
  NumberedSink(int variables, nb::handle poll) : variables_(variables), poll_(poll) {}

  Lit fresh() override {
    if (variables_ >= 1 << 30) throw std::length_error("an encoding has fewer than 2^30 variables");
    return literal_of(variables_++, true);
  }
  void add(Span<Lit> clause) override {
    for (Lit literal : clause) clauses.push_literal(to_dimacs(literal));
    clauses.end_clause();
  }
  void pause() override {
    constexpr std::size_t kLiteralsBetweenPolls = 1 << 18;
    if (clauses.literals().size() < polled_at_ + kLiteralsBetweenPolls) return;
    polled_at_ = clauses.literals().size();
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    poll_();
  }

  int variables() const { return variables_; }

  ClauseList clauses;

 private:
  int variables_;
  nb::handle poll_;
  std::size_t polled_at_ = 0;
};

nb::tuple encode_at_most(nb::handle row, int variables, nb::handle poll) {
  NumberedSink sink(variables, poll);
  encodings::at_most(row_from(row, variables), sink);
  return nb::make_tuple(std::move(sink.clauses), sink.variables());
}

bool has_few_covers(nb::handle given) {
  Row row = row_from(given, std::numeric_limits<std::int32_t>::max() / 2);
  std::sort(row.terms.begin(), row.terms.end(),
            [](const Term& a, const Term& b) { return a.coefficient > b.coefficient; });
  NumberedSink sink(0, {});
  return encodings::least_covers(row, sink);
}

}  // namespace

void bind_encodings(Module& module) {
  module.def("encode_at_most", encode_at_most);
  module.def("has_few_covers", has_few_covers);
}

}  // namespace maxdpll::binding
