// Core-guided search over a series of solves.
#include "solvers/oll/session.hpp"
#include "params/policy.hpp"

#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "binding/calls.hpp"
#include "binding/formula.hpp"
#include "binding/proof.hpp"

namespace maxdpll::binding {
namespace {

// A weight of any size. It is one of Python's integers, so a search with it keeps the GIL.
class Unbounded {
 public:
  Unbounded(int number) : value(checked(PyLong_FromLong(number))) {}
  explicit Unbounded(nb::object number) : value(std::move(number)) {}

  Unbounded operator-(const Unbounded& other) const { return Unbounded(value - other.value); }
  Unbounded operator/(int divisor) const {
    return Unbounded(value.floor_div(Unbounded(divisor).value));
  }
  void operator+=(const Unbounded& other) { value = value + other.value; }
  void operator-=(const Unbounded& other) { value = value - other.value; }
  void operator*=(const Unbounded& other) { value = value * other.value; }
  bool operator<(const Unbounded& other) const { return value < other.value; }

  nb::object value;
};

// By way of Decimal, since Python refuses to print a very long integer.
proof::Writer& operator<<(proof::Writer& out, const Unbounded& weight) {
  return out << nb::str(nb::module_::import_("decimal").attr("Decimal")(weight.value)).c_str();
}

template <class Weight>
class HeldSession {
 public:
  void begin(nb::handle problem, nb::handle factor, const std::vector<std::int32_t>& numbers) {
    oll::GrowingFormula<Weight>& formula = session_.formula;
    if (!factor.equal(nb::int_(1))) session_.rescale(weight_from(factor));
    formula.variables = nb::cast<int>(problem.attr("variables"));
    formula.hard = &nb::cast<const ClauseList&>(lists_[0] = problem.attr("hard"));
    formula.soft = &nb::cast<const ClauseList&>(lists_[1] = problem.attr("soft"));
    formula.groups = &nb::cast<const ClauseList&>(lists_[2] = problem.attr("groups"));
    const nb::list weights = nb::cast<nb::list>(problem.attr("weights")),
                   rows = nb::cast<nb::list>(problem.attr("rows"));
    if (count_of(weights) != formula.soft->size())
      throw std::invalid_argument("each soft clause needs one weight");
    while (formula.weights.size() < weights.size())
      formula.weights.push_back(weight_from(weights[formula.weights.size()]));
    while (formula.rows.size() < rows.size())
      formula.rows.push_back(row_from(rows[formula.rows.size()], formula.variables));
    std::vector<Lit> assumptions;
    for (std::int32_t number : numbers)
      assumptions.push_back(literal_within(number, formula.variables));
    session_.begin(std::move(assumptions));
  }

  // Returns the ticks spent, the bound, and a better model with its cost or None.
  nb::tuple advance(Ticks ticks, nb::handle upper, bool has_model, nb::handle poll) {
    using Clock = Environment::Clock;
    constexpr std::chrono::milliseconds kPause{params::portfolio::kMillisecondsBetweenPolls};
    const Ticks began = session_.meter.spent();
    std::optional<nb::gil_scoped_release> no_gil;
    session_.meter.on_pulse([&, due = Clock::now() + kPause]() mutable {
      // Taking the GIL back can cost milliseconds, so a short call keeps it.
      if (kIsWide && !no_gil && session_.meter.spent() - began > params::oll::kTicksWithGil)
        no_gil.emplace();
      if (Clock::now() < due) return;
      call_back(poll);
      due = Clock::now() + kPause;
    });
    session_.advance(bounded(ticks), weight_from(upper), has_model);
    no_gil.reset();
    nb::object best = nb::none();
    if (const auto found = std::exchange(session_.best, std::nullopt))
      best = nb::make_tuple(bytes_from(found->first), number_from(found->second));
    return nb::make_tuple(session_.meter.spent() - began, number_from(session_.lower), best);
  }

  // `below` gives the constraint that the cost is less than its argument.
  void log_to(const HeldProof& log, nb::handle below) {
    session_.certify(*log.proof, [below](const Weight& top) {
      const nb::gil_scoped_acquire gil;
      return nb::cast<proof::Id>(below(number_from(top)));
    });
  }

  Stats counters() const { return session_.counters(); }
  std::pair<int, std::int64_t> size() const { return session_.size(); }

 private:
  static constexpr bool kIsWide = std::is_same_v<Weight, Wide>;

  static Weight weight_from(nb::handle number) {
    if constexpr (kIsWide) {
      return wide_from(number);
    } else {
      return Unbounded(nb::borrow(number));
    }
  }
  static nb::object number_from(const Weight& weight) {
    if constexpr (kIsWide) {
      return int_from(weight);
    } else {
      return weight.value;
    }
  }

  nb::object lists_[3];  // which the session's formula points into
  oll::Session<Weight> session_;
};

template <class Weight>
void bind_session_of(Module& module, const char* name) {
  using Held = HeldSession<Weight>;
  class_of<Held>(module, name)
      .def(nb::init<>())
      .def("begin", &Held::begin)
      .def("advance", &Held::advance)
      .def("log_to", &Held::log_to, nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def("counters", &Held::counters)
      .def("size", &Held::size);
}

}  // namespace

void bind_session(Module& module) {
  bind_session_of<Wide>(module, "CoreSession");
  bind_session_of<Unbounded>(module, "UnboundedCoreSession");
}

}  // namespace maxdpll::binding
