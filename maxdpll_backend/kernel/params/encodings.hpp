// Which encoding a constraint gets.
#pragma once

#include "params/units.hpp"

namespace maxdpll::params::encodings {

constexpr double kLargestCounter =
    20'000;  // literals times bound; past it, size outweighs strength
constexpr double kLargestModuloTotalizer = 20'000'000;  // the same; past it, adders are far smaller
constexpr std::size_t kLargestDiagram = 20'000;         // nodes; past it, size outweighs strength
constexpr int kMostCoveredTerms = 6;       // every subset is tried, and gates are no longer
constexpr std::size_t kCoversPerTerm = 2;  // more clauses than this are no gate's
// A method that needs clauses is left out of a formula whose rows would take more than these.
constexpr double kFewClauses = 100'000, kFewClausesPerLiteral = 20;

}  // namespace maxdpll::params::encodings
