// The colouring bound in a proof: each colour is an at-most-one, and each conflict an inequality
// over its colours (Gocht, McBride, McCreesh, Nordström, Prosser and Trimble).
#pragma once

#include "proof/path.hpp"
#include "solvers/clique/graph.hpp"
#include "solvers/clique/palette.hpp"

namespace maxdpll::clique {

template <class W>
class Certifier {
 public:
  Certifier(proof::Path& own_path, const Graph<W>& graph, const BitMatrix& neighbours,
            const Palette<W>& palette);

  // At the root, where the formula has decided the other vertices that weigh anything.
  void start(const Remainder<W>& left);
  void choose(int vertex) { path.hint(star_of(vertex)); }
  // The sum of what the palette has just shown of the candidates that are no branches, and of one
  // more constraint. It stays for as long as the node does.
  proof::Id add_up(const Subgraph<W>& part, const Word* candidates, const Word* branches,
                   proof::Id more);

  proof::Path& path;

 private:
  struct Colour {
    int first, end;  // in `members_`
    proof::Id at_most_one;
    W weight;
    std::uint64_t key = 0;  // the sum of its members' keys
  };
  struct Conflict {
    int vertex;
    Span<int> core;
    W weight;
    std::uint64_t key;
    proof::Id inequality = 0;
  };

  template <class Derive>
  proof::Id kept(std::uint64_t key, Derive derive);
  void list_colours(const Subgraph<W>& part, const Word* candidates, const Word* branches);
  void list_conflicts(const Subgraph<W>& part);
  // The table is larger than the cache.
  void prefetch(std::uint64_t key) const { __builtin_prefetch(&kept_[key & (kept_.size() - 1)]); }
  proof::Id star_of(int vertex);
  proof::Id at_most_one(const Subgraph<W>& part, Span<int> members);
  proof::Id conflict(const Subgraph<W>& part, int vertex, Span<int> core);
  Span<int> members_of(int colour) const {
    return {members_.data() + colours_[colour].first, members_.data() + colours_[colour].end};
  }

  proof::Proof& proof_;
  const Graph<W>& graph_;
  const BitMatrix& neighbours_;
  const Palette<W>& palette_;
  std::vector<proof::Id> stars_;     // by vertex: that it excludes its neighbours
  std::vector<std::uint64_t> keys_;  // by vertex, at random
  // Inequalities by their keys. Were two keys equal, the checker would reject the proof.
  std::vector<std::pair<std::uint64_t, proof::Id>> kept_;
  std::size_t derived_ = 0;
  std::vector<Colour> colours_;
  std::vector<Conflict> conflicts_;
  std::vector<int> members_;
  std::vector<Lit> literals_;
  std::vector<proof::Id> hints_, displaced_;
  Bits alive_;
};

}  // namespace maxdpll::clique
