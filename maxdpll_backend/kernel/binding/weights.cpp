// The quick way from many ordinary weights to whole numbers.
#include "binding/binding.hpp"
#include "input/decimals.hpp"

namespace maxdpll::binding {
namespace {

std::optional<Decimal> decimal_from(nb::handle weight) {
  if (PyLong_Check(weight.ptr())) {
    int overflow = 0;
    const long long narrow = PyLong_AsLongLongAndOverflow(weight.ptr(), &overflow);
    return overflow ? std::nullopt : std::optional(Decimal{narrow, 0});
  }
#ifdef __cpp_lib_to_chars
  if (PyFloat_Check(weight.ptr())) {  // The same shortest digits as `str`, ten times sooner.
    char text[32];
    const double value = PyFloat_AsDouble(weight.ptr());
    const char* end = std::to_chars(text, std::end(text), value, std::chars_format::scientific).ptr;
    return parse_decimal({text, static_cast<std::size_t>(end - text)});
  }
#endif
  return parse_decimal(nb::str(weight).c_str());
}

nb::object in_common_unit(const nb::list& weights) {
  std::vector<Decimal> numbers;
  numbers.reserve(weights.size());
  // By position, since a number's own `str` could change the list.
  for (std::size_t at = 0; at < weights.size(); ++at) {
    const std::optional<Decimal> number = decimal_from(nb::object(weights[at]));
    if (!number) return nb::none();
    numbers.push_back(*number);
  }
  const std::optional<Decimal> unit = divide_by_common_unit(numbers);
  if (!unit) return nb::none();
  nb::list multiples;
  for (const Decimal& number : numbers) multiples.append(int_from(number.digits));
  return nb::make_tuple(multiples, int_from(unit->digits), unit->exponent);
}

}  // namespace

void bind_weights(Module& module) { module.def("in_common_unit", in_common_unit); }

}  // namespace maxdpll::binding
