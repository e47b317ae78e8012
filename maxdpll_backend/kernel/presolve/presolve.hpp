// Brings the many ways of writing a problem to one form.
#pragma once

#include "formula/known_optimum.hpp"
#include "presolve/stack.hpp"

namespace maxdpll::presolve {

// Every rule's name, in the order in which they are tried.
std::vector<std::string> rule_names();

// Applies the named rules until they find next to nothing more, in time linear in the formula.
// `found` counts what each did, and `known` follows the formula.
Formula<Wide> simplify(Formula<Wide> formula, const std::vector<std::string>& names, Wide top,
                       Stack& stack, KnownOptimum& known, Stats& found, Meter& meter);

}  // namespace maxdpll::presolve
