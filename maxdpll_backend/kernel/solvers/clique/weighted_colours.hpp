// The colours of a graph whose weights differ. A vertex's weight is split among several, and a
// conflict uses up part of their prices (Jiang, Li and Manyà's WLMC).
#pragma once

#include "solvers/clique/palette.hpp"

namespace maxdpll::clique {

template <class W, int Words>
class WeightedColours : PaletteView<W, Words> {
  using View = PaletteView<W, Words>;
  using typename View::Set;
  using View::graph_, View::palette_, View::meter_, View::members, View::struck;

 public:
  using View::words;

  WeightedColours(const Subgraph<W>& graph, Palette<W>& palette, Meter& meter)
      : View(graph, palette, meter) {}

  // Takes the vertices that are paid in full from `unpaid`, and returns the colours' price.
  MAXDPLL_VECTORISED W colour(Word* unpaid, W budget) {
    this->copy(unpaid, usable_);
    W* const owed = palette_.owed.data();
    int* const joined = palette_.joined.data();
    for_each_member(unpaid, words(), [&](int vertex) { owed[vertex] = graph_.weights[vertex]; });
    W spent = 0;
    for (; spent < budget && !this->is_empty(unpaid); ++priced_) {
      W price = budget - spent;
      int size = 0;
      this->build_colour(priced_, unpaid, [&](int vertex) {
        price = std::min(price, owed[vertex]);
        joined[size++] = vertex;
      });
      for (int i = 0; i < size; ++i) {
        const int vertex = joined[i];
        owed[vertex] -= price;
        unpaid[vertex >> 6] ^= Word{owed[vertex] == 0} << (vertex & 63);
      }
      meter_.spend(5 + 3 * size);
      palette_.prices[priced_] = price;
      palette_.priced[priced_] = priced_;
      spent += price;
    }
    palette_.colours = priced_;
    return spent;
  }

  // Whether conflicts that are found in time pay what the vertex still owes.
  MAXDPLL_VECTORISED bool pay_for(int vertex, Ticks deadline) {
    W* const prices = palette_.prices.data();
    W owed = palette_.owed[vertex];
    palette_.payments.clear();
    const std::size_t receipts = palette_.receipts.size();
    while (owed > 0 && meter_.spent() < deadline) {
      const int size = find_core(vertex);
      if (size == 0) break;
      ++palette_.conflicts;
      const int* const core = palette_.core.data();
      W payment = owed;
      for (int i = 0; i < size; ++i) payment = std::min(payment, prices[core[i]]);
      owed -= payment;
      if (palette_.keeps_receipts) keep_receipt(vertex, size, payment);
      for (int i = 0; i < size; ++i) {
        prices[core[i]] -= payment;
        if (owed > 0) palette_.payments.emplace_back(core[i], payment);
      }
      int* const priced = palette_.priced.data();
      int kept = 0;
      for (int i = 0; i < priced_; ++i) {
        priced[kept] = priced[i];
        kept += prices[priced[i]] > 0;
      }
      priced_ = kept;
    }
    if (owed == 0) return true;
    for (const auto& [colour, payment] : palette_.payments) {
      if (prices[colour] == 0) palette_.priced[priced_++] = colour;
      prices[colour] += payment;
    }
    palette_.receipts.resize(receipts);
    erase(usable_, vertex);
    return false;
  }

 private:
  void keep_receipt(int vertex, int size, W amount) {
    std::vector<int>& cores = palette_.cores;
    cores.resize(palette_.receipts.empty() ? 0 : palette_.receipts.back().end);
    cores.insert(cores.end(), palette_.core.begin(), palette_.core.begin() + size);
    palette_.receipts.push_back({vertex, count_of(cores), amount});
  }

  // Lists colours that no independent set with the vertex meets all of. Returns how many, or 0.
  MAXDPLL_VECTORISED int find_core(int vertex) {
    Set alive;
    for (int i = 0; i < words(); ++i) alive[i] = usable_[i] & ~this->neighbours(vertex)[i];
    int* const waiting = palette_.waiting.data();
    int* const found = palette_.short_colours.data();
    const int* source = palette_.priced.data();
    int count = priced_, units = 0;
    for (;; source = waiting) {
      // Sorting the colours first, without a branch, is faster than acting on each at once.
      int kept = 0, short_colours = 0;
      for (int i = 0; i < count; ++i) {
        const int colour = source[i];
        const bool is_short = count_common(members(colour), alive, words()) <= 1;
        waiting[kept] = found[short_colours] = colour;
        kept += !is_short;
        short_colours += is_short;
      }
      meter_.spend(20 + count * (2 + words()) + short_colours * (8 + 3 * words()));
      if (short_colours == 0) return 0;
      count = kept;
      for (int i = 0; i < short_colours; ++i) {
        const int colour = found[i];
        if (count_common(members(colour), alive, words()) == 0) return explain(colour, units);
        this->strike(this->only_common(members(colour), alive), alive, struck(units));
        palette_.units[units++] = colour;
      }
    }
  }

  // Lists in `core` the emptied colour and the units that it rests on. Returns how many.
  int explain(int emptied, int units) {
    Set needed;
    this->copy(members(emptied), needed);
    int* const core = palette_.core.data();
    int size = 0;
    core[size++] = emptied;
    meter_.spend(30 + priced_ + units * (3 + words()));
    while (units-- > 0) {
      const bool is_needed = this->intersects(struck(units), needed);
      core[size] = palette_.units[units];
      this->unite_if(is_needed, needed, members(core[size]));
      size += is_needed;
    }
    return size;
  }

  Set usable_;      // the candidates that are not branches
  int priced_ = 0;  // how many colours still have a price
};

}  // namespace maxdpll::clique
