// The colours of a graph whose weights are all equal, so that a vertex has one colour.
//
// A vertex that is paid for becomes a colour of its own, and forms a group with the colours of its
// conflict. The bound has allowed for one of them being unmet. So once a propagation empties one,
// the rest take part again (Li, Li, Coll, Habet and Manyà: unlocking). A conflict that rests on
// this joins the groups that it used.
#pragma once

#include "params/clique.hpp"
#include "solvers/clique/palette.hpp"

namespace maxdpll::clique {

template <class W, int Words>
class UniformColours : PaletteView<W, Words> {
  using View = PaletteView<W, Words>;
  using Group = typename Palette<W>::Group;
  using typename View::Set;
  using View::graph_, View::palette_, View::meter_, View::members, View::struck;

 public:
  using View::words;

  UniformColours(const Subgraph<W>& graph, Palette<W>& palette, Meter& meter)
      : View(graph, palette, meter) {}

  // Takes the vertices that it colours from `unpaid`, and returns the colours' price.
  MAXDPLL_VECTORISED W colour(Word* unpaid, W budget) {
    this->copy(unpaid, coloured_);
    const W weight = graph_.weights[0];
    W spent = 0;
    for (; spent + weight <= budget && !this->is_empty(unpaid); spent += weight, ++colours_) {
      const int size = this->build_colour(colours_, unpaid, [&](int vertex) {
        palette_.colour_of[vertex] = static_cast<std::int16_t>(colours_);
      });
      subtract(unpaid, members(colours_), words());
      palette_.sizes[colours_] = static_cast<std::int16_t>(size);
      palette_.group_of[colours_] = kNoGroup;
      palette_.singletons[singletons_] = colours_;
      singletons_ += size == 1;
    }
    subtract(coloured_, unpaid, words());
    return spent;
  }

  // Whether the colours can take in this vertex too, at no more price.
  MAXDPLL_VECTORISED bool pay_for(int vertex, Ticks deadline) {
    if (meter_.spent() > deadline) return false;
    Set alive;
    this->copy(coloured_, alive);
    int units = 0;
    Ticks ticks = 30;
    const int emptied = propagate(vertex, alive, units, ticks);
    meter_.spend(ticks);
    if (emptied < 0) return false;
    ++palette_.conflicts;
    form_group(vertex, emptied, units);
    return true;
  }

 private:
  static constexpr int kNoGroup = 0;
  static constexpr std::size_t kMostChecked = 60;  // vertices
  // Added to the size of a colour in a group, so that it is no unit until that is unlocked.
  static constexpr int kLocked = 2 * kMostColouredVertices;

  // Chooses the vertex, and counts down what each unit strikes from the colours. Returns a colour
  // that is one too many to be empty, or -1. `taken` counts the units that it chose.
  MAXDPLL_VECTORISED int propagate(int vertex, Word* alive, int& taken, Ticks& ticks) {
    std::int16_t* const left = palette_.left.data();
    const std::int16_t* const colour_of = palette_.colour_of.data();
    int *const units = palette_.units.data(), *const emptied = palette_.emptied.data();
    Group* const groups = palette_.groups.data();
    std::copy_n(palette_.sizes.data(), colours_, left);
    for (int group = 1; group < groups_; ++group) groups[group].keys = groups[group].unmet;
    int queued = 0;
    Set struck_first;  // by the vertex itself, which is no unit
    for (Word* lost = struck_first;; lost = struck(taken++)) {
      this->strike(vertex, alive, lost);
      int empties = 0;
      ticks += 10 + 4 * words();
      for_each_member(lost, words(), [&](int other) {
        ticks += 2;
        const int colour = units[queued] = emptied[empties] = colour_of[other];
        const int remaining = --left[colour];
        queued += remaining == 1;
        empties += (remaining & (kLocked - 1)) == 0;
      });
      for (int i = 0; lost == struck_first && i < singletons_; ++i) {
        units[queued] = palette_.singletons[i];
        queued += palette_.sizes[palette_.singletons[i]] == 1;
      }
      // A colour that is in no group makes the smaller conflict.
      for (int i = 0; i < empties; ++i)
        if (palette_.group_of[emptied[i]] == kNoGroup) return emptied[i];
      for (int i = 0; i < empties; ++i) {
        Group& group = groups[palette_.group_of[emptied[i]]];
        if (--group.keys < 0) return emptied[i];
        for (int colour = group.keys == 0 ? group.first : -1; colour >= 0;
             colour = palette_.next[colour]) {
          units[queued] = colour;
          queued += (left[colour] -= kLocked) == 1;
        }
      }
      if (taken == queued) return -1;
      vertex = this->only_common(members(units[taken]), alive);
    }
  }

  // Of the vertex, the emptied colour, and the units and groups that its loss rests on.
  MAXDPLL_VECTORISED void form_group(int vertex, int emptied, int units) {
    int *const group_of = palette_.group_of.data(), *const next = palette_.next.data();
    const int own = colours_++, formed = groups_++;
    std::fill_n(members(own), words(), 0);
    insert(members(own), vertex);
    insert(coloured_, vertex);
    palette_.colour_of[vertex] = static_cast<std::int16_t>(own);
    palette_.sizes[own] = kLocked + 1;
    group_of[own] = formed;
    next[own] = -1;
    Group group{own, own, 1, 0};

    Set needed;
    std::fill_n(needed, words(), 0);
    const auto use = [&](int colour) {
      this->unite_if(true, needed, members(colour));
      if (group_of[colour] == formed) return;
      if (group_of[colour] == kNoGroup) {
        group_of[colour] = formed;
        palette_.sizes[colour] += kLocked;
        next[colour] = std::exchange(group.first, colour);
        return;
      }
      const Group& joined = palette_.groups[group_of[colour]];
      for (int other = joined.first; other >= 0; other = next[other]) {
        group_of[other] = formed;
        this->unite_if(palette_.left[other] == 0, needed, members(other));
      }
      next[joined.last] = std::exchange(group.first, joined.first);
      group.unmet += joined.unmet;
    };
    use(emptied);
    meter_.spend(30 + colours_ + units * (3 + words()));
    while (units-- > 0)
      if (this->intersects(struck(units), needed)) use(palette_.units[units]);
    palette_.groups[formed] = group;
    // A wrong group seldom loses an optimum, so tests of the result alone could miss it.
    MAXDPLL_INVARIANT(palette_.colour_of.size() > kMostChecked ||
                      !can_meet(group.first, coloured_, group.unmet - 1));
  }

  // Whether an independent set meets all but `misses` of the colours that are listed from this one.
  bool can_meet(int colour, const Word* alive, int misses) const {
    if (misses < 0 || colour < 0) return misses >= 0;
    bool can = false;
    for_each_common(members(colour), alive, words(), [&](int vertex) {
      Set rest, lost;
      this->copy(alive, rest);
      this->strike(vertex, rest, lost);
      can = can || can_meet(palette_.next[colour], rest, misses);
    });
    return can || can_meet(palette_.next[colour], alive, misses - 1);
  }

  Set coloured_;
  int colours_ = 0, groups_ = 1;
  int singletons_ = 0;  // how many colours had one vertex at first
};

}  // namespace maxdpll::clique
