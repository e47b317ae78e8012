// A quick try at a model of a large formula as it was given, before anything has copied it.
#pragma once

#include <optional>

#include "formula/clause_list.hpp"
#include "formula/row.hpp"

namespace maxdpll::local_search {

// Its lists hold DIMACS numbers, and its clauses may repeat them.
struct GivenLists {
  int variables;
  const ClauseList &hard, &groups, &soft;
  const std::vector<Wide>& weights;
  const std::vector<Row>& rows;
  Span<std::int32_t> assumptions;
};

// Starts where the soft clauses pull, and mends the hard constraints by Selman, Kautz and
// Cohen's WalkSAT. It gives up as soon as that is slow.
std::optional<Model> first_model(const GivenLists& given, std::uint64_t seed, Meter& meter);

}  // namespace maxdpll::local_search
