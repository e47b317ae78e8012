// Brings the many ways of writing a problem to one form.
#pragma once

#include "formula/known_optimum.hpp"
#include "presolve/stack.hpp"

namespace maxdpll::presolve {

class Log;

// Every rule's name, in the order in which they are tried.
std::vector<std::string> rule_names();
// Those of them that a log can be told of.
std::vector<std::string> logging_rules(std::vector<std::string> names);

// Applies the named rules until they find next to nothing more, in time linear in the formula.
// `found` counts what each did, and `known` follows the formula.
Formula<Wide> simplify(Formula<Wide> formula, const std::vector<std::string>& names, Wide top,
                       Stack& stack, KnownOptimum& known, Stats& found, Log* log, Meter& meter);

}  // namespace maxdpll::presolve
