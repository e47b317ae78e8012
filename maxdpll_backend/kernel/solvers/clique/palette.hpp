// The colours of one node, and the bitsets that they are made of.
#pragma once

#include "params/clique.hpp"
#include "solvers/clique/subgraph.hpp"

namespace maxdpll::clique {

// Storage that outlives a node, so that a node allocates nothing.
template <class W>
struct Palette {
  // Colours of which at least `unmet` have no vertex in any independent set.
  struct Group {
    int first, last;  // of a list through `next`
    int unmet;
    int keys;  // how many more must be emptied in this propagation
  };

  // A conflict has paid so much of the vertex's weight. Its colours end here in `cores`.
  struct Receipt {
    int vertex, end;
    W amount;
  };

  explicit Palette(int vertices)
      : members((vertices + std::size_t{1}) * words_for(vertices + 1)),
        struck(members.size()),
        units(vertices + 1),
        prices(vertices + 1),
        owed(vertices),
        joined(vertices),
        priced(vertices + 1),
        waiting(vertices + 1),
        short_colours(vertices + 1),
        core(vertices + 1),
        colour_of(vertices),
        sizes(vertices + 1),
        left(vertices + 1),
        singletons(vertices + 1),
        emptied(vertices + 1),
        group_of(vertices + 1),
        next(vertices + 1),
        groups(vertices + 1) {}

  // Lists have one place to spare, since loops write an item before they decide to keep it.
  Bits members;            // of each colour
  Bits struck;             // the vertices that each unit of a propagation rules out
  std::vector<int> units;  // the colours whose one vertex a propagation chooses, in order
  std::uint64_t conflicts = 0;

  // Where weights differ.
  std::vector<W> prices;                    // of each colour
  std::vector<W> owed;                      // the part of each vertex's weight that no colour pays
  std::vector<int> joined;                  // the vertices of the colour that is being built
  std::vector<int> priced;                  // the colours with some price left
  std::vector<int> waiting, short_colours;  // in a propagation: with two vertices alive, or fewer
  std::vector<int> core;                    // colours that cannot all be met
  std::vector<std::pair<int, W>> payments;  // to be refunded if the vertex stays unpaid
  int colours = 0;
  bool keeps_receipts = false;  // for a proof
  std::vector<Receipt> receipts;
  std::vector<int> cores;  // each from its emptied colour back to its first unit

  // Where all weights are equal, so that a vertex has one colour.
  std::vector<std::int16_t> colour_of;
  std::vector<std::int16_t> sizes, left;  // of each colour, at first and in a propagation
  std::vector<int> singletons, emptied;   // lists of colours
  std::vector<int> group_of, next;        // of each colour
  std::vector<Group> groups;
};

// `Words` is the length of a bitset, or 0 if that is known only at run time.
template <class W, int Words>
class PaletteView {
 protected:
  using Set = Word[Words ? Words : words_for(kMostColouredVertices)];

  PaletteView(const Subgraph<W>& graph, Palette<W>& palette, Meter& meter)
      : graph_(graph),
        palette_(palette),
        meter_(meter),
        words_(graph.words()),
        rows_(graph.neighbours[0]),
        members_(palette.members.data()) {}

  int words() const { return Words ? Words : words_; }
  const Word* neighbours(int vertex) const { return rows_ + vertex * words(); }
  Word* members(int colour) const { return members_ + colour * words(); }
  Word* struck(int unit) const { return palette_.struck.data() + unit * words(); }
  void copy(const Word* from, Word* to) const {
    for (int i = 0; i < words(); ++i) to[i] = from[i];
  }
  bool is_empty(const Word* set) const { return !intersects(set, set); }
  bool intersects(const Word* a, const Word* b) const {
    Word any = 0;
    for (int i = 0; i < words(); ++i) any |= a[i] & b[i];
    return any != 0;
  }
  // Without a branch.
  void unite_if(bool condition, Word* set, const Word* more) const {
    for (int i = 0; i < words(); ++i) set[i] |= more[i] & -Word{condition};
  }
  // The two have exactly one member in common.
  int only_common(const Word* a, const Word* b) const {
    int item = 0;
    for (int i = 0; i < words(); ++i) {
      const Word both = a[i] & b[i];
      item += -int{both != 0} & (64 * i + lowest_bit(both | bit_of(63)));
    }
    return item;
  }
  // Moves the vertex's neighbours from `alive` to `lost`.
  void strike(int vertex, Word* alive, Word* lost) const {
    const Word* const row = neighbours(vertex);
    for (int i = 0; i < words(); ++i) {
      lost[i] = alive[i] & row[i];
      alive[i] &= ~row[i];
    }
  }
  // Takes each vertex of `unpaid` that is a neighbour of all before. Returns how many it took.
  template <class Visit>
  int build_colour(int colour, const Word* unpaid, Visit visit) {
    Set fitting;
    copy(unpaid, fitting);
    int size = 0;
    for (int i = 0; i < words(); ++i) {
      Word taken = 0;
      for (; fitting[i]; ++size) {
        const int vertex = 64 * i + lowest_bit(fitting[i]);
        taken |= fitting[i] & -fitting[i];
        for (int j = i; j < words(); ++j) fitting[j] &= neighbours(vertex)[j];
        visit(vertex);
      }
      members(colour)[i] = taken;
    }
    meter_.spend(10 + (size + 2) * (4 + words()));
    return size;
  }

  const Subgraph<W>& graph_;
  Palette<W>& palette_;
  Meter& meter_;

 private:
  const int words_;
  const Word* const rows_;
  Word* const members_;
};

}  // namespace maxdpll::clique
