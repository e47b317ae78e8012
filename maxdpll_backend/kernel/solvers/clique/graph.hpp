// A packing as a graph. Each variable is a vertex, and a model chooses vertices of which no two
// are neighbours. All else that the formula says is a side constraint.
#pragma once

#include <optional>

#include "formula/packing.hpp"
#include "util/bits.hpp"

namespace maxdpll::clique {

// What is left to decide once some literals are true.
template <class W>
struct Remainder {
  std::vector<int> chosen;
  W cost;                 // of choosing no more
  std::vector<int> open;  // could be chosen too, and weigh more than nothing
};

template <class W>
class Graph {
 public:
  // The formula outlives the graph.
  Graph(const Formula<W>& formula, Meter& meter);

  int size() const { return count_of(wanted_); }
  // What choosing the vertex saves. It may be zero or negative.
  W weight(int vertex) const { return weights_[vertex]; }
  Lit choosing(int vertex) const { return wanted_[vertex]; }
  bool chooses(Lit literal) const { return wanted_[var_of(literal)] == literal; }
  Model model_of(const std::vector<int>& chosen) const;

  // Clauses and rows, which may be soft. The weights of vertices do not count them.
  const Formula<W>& sides() const { return sides_; }
  bool has_sides() const { return !sides_.clauses.empty() || !sides_.rows.empty(); }

  // Nothing if the literals contradict each other, the edges or the hard units.
  std::optional<Remainder<W>> remainder(Span<Lit> literals) const;

  // Each neighbour once. The next call overwrites the result.
  const std::vector<int>& neighbours(int vertex);
  BitMatrix matrix() const;

 private:
  ClauseList cliques_among(const ClauseList& groups);

  const Formula<W>& formula_;
  Meter& meter_;
  std::vector<Lit> wanted_;  // the literal that chooses each vertex
  std::vector<W> weights_;
  W empty_cost_;               // of choosing nothing
  std::vector<Lit> required_;  // by hard units
  std::vector<std::uint32_t> pair_starts_;
  std::vector<int> paired_;  // each vertex's neighbours by binary clauses
  Formula<W> sides_;
  ClauseList cliques_;  // the groups that are part of the graph
  Occurrences cliques_with_;
  std::vector<int> listed_;
  std::vector<std::uint8_t> is_listed_;
};

}  // namespace maxdpll::clique
