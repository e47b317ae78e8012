// The start and the end of a proof. Its numbers in the file's terms come as text.
#include "binding/proof.hpp"

#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "binding/formula.hpp"

namespace maxdpll::binding {
namespace {

using proof::Id;

void begin(HeldProof& held, nb::object write, nb::object state_top,
           const std::vector<std::string>& names, std::string prefix, bool is_commented) {
  held.write = std::move(write);
  held.state_top = std::move(state_top);
  const auto sink = [&held](std::string_view text) {
    const nb::gil_scoped_acquire gil;
    try {
      if (!held.failure) held.write(nb::bytes(text.data(), text.size()));
    } catch (nb::python_error& error) {
      held.failure.emplace(std::move(error));
    }
  };
  held.proof = std::make_shared<proof::Proof>(sink, names, std::move(prefix));
  held.proof->is_commented = is_commented;
  held.proof->state_top = [&held](Wide top) {
    const nb::gil_scoped_acquire gil;
    return nb::cast<Id>(held.state_top(int_from(top)));
  };
}

// That the file's variables for its soft clauses cost at least what the proof's own do. The lists
// are for those from `first` on.
void bridge(HeldProof& held, const ClauseList& soft, int first,
            const std::vector<std::string>& payers, const std::vector<std::string>& weights) {
  proof::Proof& proof = *held.proof;
  if (first < 0 || count_of(payers) > soft.size() - first)
    throw std::invalid_argument("a payer has no soft clause");
  std::vector<Id> links(payers.size());
  std::vector<Lit> clause;
  for (int index = 0; index < count_of(payers); ++index) {
    if (payers[index].empty()) continue;
    clause.clear();
    for (std::int32_t number : soft[first + index])
      clause.push_back(literal_within(number, proof.variables()));
    if (!clause.empty()) clause = {negated(proof.cost_literal(clause))};
    proof.out << "rup 1" << payers[index];
    proof.write_terms(clause);
    links[index] = (proof.out << ">= 1").end();
  }
  proof::Sum sum(proof.out);
  for (int index = 0; index < count_of(payers); ++index) {
    if (links[index] == 0 || weights.at(index) == "0") continue;
    sum.begin_term().id(links[index]) << weights[index] << "*";
    sum.end_term(1);
  }
  if (const Id link = sum.finish()) held.links.push_back(link);
  proof.erase(links);
}

// `value` is in the file's weights, which are multiples of the unit.
Id assume_below(HeldProof& held, std::string_view value, std::string_view unit) {
  proof::Proof& proof = *held.proof;
  if (held.links.size() > 1) {
    proof::Sum sum(proof.out);
    for (Id link : held.links) sum.add(link);
    proof.erase(std::exchange(held.links, {sum.finish()}));
  }
  (proof.out << "obji" << value).end();
  proof.out << "pol -1" << unit << "d";
  for (Id link : held.links) proof.out.id(link) << "+";
  // What `obji` itself has added stays: VeriPB 3.0.2 can crash after such a one is erased.
  proof.erase(std::exchange(held.below, proof.out.end()));
  return held.below;
}

}  // namespace

void bind_proof(Module& module) {
  class_of<HeldProof>(module, "Proof")
      .def(nb::init<>())
      .def("begin", begin)
      .def("write",
           [](HeldProof& held, std::string_view text, int constraints) {
             held.proof->out.text(text);
             for (; constraints > 0; --constraints) held.proof->out.count();
           })
      .def("tighten",
           [](HeldProof& held, nb::handle row) {
             held.proof->tighten(row_from(row, held.proof->variables()));
           })
      .def("bridge", bridge)
      .def("assume_below", assume_below)
      .def("conclude",
           [](HeldProof& held, Id top) {
             held.proof->contradict(top);
             held.proof->clause({});
           })
      .def("flush", [](HeldProof& held) { held.proof->out.flush(); })
      .def_prop_ro("has_failed", [](const HeldProof& held) { return held.failure.has_value(); })
      .def("check",
           [](HeldProof& held) {
             if (held.failure) throw nb::python_error(*held.failure);
           })
      .def("close", [](HeldProof& held) {
        held.write = held.state_top = nb::none();
        held.failure.reset();
      });
}

}  // namespace maxdpll::binding
