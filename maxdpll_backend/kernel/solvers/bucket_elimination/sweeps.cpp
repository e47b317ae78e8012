#include "solvers/bucket_elimination/sweeps.hpp"

#include <array>

#include "params/bucket_elimination.hpp"

namespace maxdpll::bucket_elimination {
namespace {

class BreadthFirst {
 public:
  BreadthFirst(const Structure& structure, Meter& meter)
      : structure_(structure),
        meter_(meter),
        has_variable_(structure.variables),
        has_clause_(structure.clauses.size()) {}

  bool add(Var variable) {
    if (has_variable_[variable]) return false;
    has_variable_[variable] = true;
    order_.push_back(variable);
    return true;
  }
  // Adds all that can be reached, and calls on_reach(variable, from) for each.
  template <class OnReach>
  void spread(OnReach on_reach) {
    for (; expanded_ < order_.size(); ++expanded_) {
      const Var from = order_[expanded_];
      meter_.spend(15);
      structure_.for_each_clause(from, [&](int clause) {
        if (has_clause_[clause]) return;
        has_clause_[clause] = true;
        for (Lit literal : structure_.clauses[clause])
          if (add(var_of(literal))) on_reach(var_of(literal), from);
        meter_.spend(15 * structure_.clauses[clause].size());
      });
    }
  }
  const Ordering& order() const { return order_; }

 private:
  const Structure& structure_;
  Meter& meter_;
  std::vector<bool> has_variable_, has_clause_;
  Ordering order_;
  std::size_t expanded_ = 0;
};

constexpr int kRegions = 64;
using Regions = std::uint64_t;

// The largest minimum degree of a subgraph, which no ordering's width is below.
int degeneracy(const std::array<Regions, kRegions>& touching) {
  int largest = 0;
  for (Regions left = ~Regions{0}; left != 0;) {
    const Regions before = left;
    for (int region = 0; region < kRegions; ++region) {
      const Regions others = left & ~(Regions{1} << region);
      if (__builtin_popcountll(touching[region] & others) <= largest) left = others;
    }
    if (left == before) ++largest;
  }
  return largest;
}

}  // namespace

// Contracting connected regions never widens a graph. A formula without locality stays dense when
// it is contracted to 64 of them, however large and sparse it is.
int least_width(const Structure& structure, Meter& meter) {
  BreadthFirst search(structure, meter);
  std::vector<Regions> region(structure.variables);
  const int regions = std::min(kRegions, structure.variables);
  for (int index = 0; index < regions; ++index) {
    const Var seed = static_cast<Var>(std::int64_t{structure.variables} * index / regions);
    search.add(seed);
    region[seed] = Regions{1} << index;
  }
  search.spread([&](Var variable, Var from) { region[variable] = region[from]; });

  std::array<Regions, kRegions> touching{};
  int longest = 1, binaries = 0;
  for (int clause = 0; clause < structure.clauses.size(); ++clause) {
    Regions met = 0;
    for (Lit literal : structure.clauses[clause]) met |= region[var_of(literal)];
    for (Regions rest = met; rest != 0; rest &= rest - 1) touching[__builtin_ctzll(rest)] |= met;
    binaries += structure.clauses[clause].size() == 2;
    longest = std::max(longest, count_of(structure.clauses[clause]));
    meter.spend(5 * structure.clauses[clause].size());
  }
  // Each edge makes a variable wider by one, and at most four binary clauses share an edge.
  const int mean_width = binaries / 4 / std::max(structure.variables, 1);
  return std::max({longest - 1, mean_width, degeneracy(touching)});
}

Ordering end_to_end(const Structure& structure, bool mirrored, Meter& meter) {
  BreadthFirst outward(structure, meter), back(structure, meter);
  std::vector<int> level(structure.variables);
  for (Var variable = 0; variable < structure.variables; ++variable) {
    if (!outward.add(variable)) continue;
    outward.spread([](Var, Var) {});
    level[outward.order().back()] = count_of(back.order());
    back.add(outward.order().back());
    back.spread([&](Var reached, Var from) { level[reached] = level[from] + 1; });
  }
  // Backwards, the leaves of a tree go before the variables that they hang from.
  Ordering order(back.order().rbegin(), back.order().rend());
  for (auto first = order.begin(); mirrored && first != order.end();) {
    const auto is_past = [&](Var variable) { return level[variable] != level[*first]; };
    const auto last = std::find_if(first, order.end(), is_past);
    std::reverse(std::exchange(first, last), last);
  }
  return order;
}

Ordering smoothed(Ordering order, const Structure& structure, Meter& meter) {
  const std::vector<int> position = positions_in(order);
  std::vector<double> place(position.begin(), position.end()), sum, count;
  for (int round = 0; round < kSmoothingRounds; ++round) {
    sum = place;
    count.assign(place.size(), 1);
    for (int clause = 0; clause < structure.clauses.size(); ++clause) {
      const Span<Lit> literals = structure.clauses[clause];
      double total = 0;
      for (Lit literal : literals) total += place[var_of(literal)];
      for (Lit literal : literals) {
        sum[var_of(literal)] += total - place[var_of(literal)];
        count[var_of(literal)] += literals.size() - 1;
      }
      meter.spend(6 * literals.size());
    }
    for (Var variable : order) place[variable] = sum[variable] / count[variable];
  }
  std::stable_sort(order.begin(), order.end(), [&](Var a, Var b) {
    meter.spend(4);
    return place[a] < place[b];
  });
  return order;
}

}  // namespace maxdpll::bucket_elimination
