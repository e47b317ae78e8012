// A variable with at most two neighbours goes: for each of their values it takes the cheaper of its
// own, and that table of costs is clauses again. This is one step of the paper's Max-DP.
#include <array>

#include "presolve/rules.hpp"

namespace maxdpll::presolve {
namespace {

// Three variables have 10 distinct clauses that hold one of them, and copies merge only later.
constexpr int kMostClauses = 16;

class LowDegree {
 public:
  explicit LowDegree(Workspace& space) : space_(space) {}

  bool eliminate(Var variable) {
    const Usage both = space_.usage_of(variable);
    if (both.rows > 0 || both.clauses() > kMostClauses || !find_neighbours(variable)) return false;
    // The table has four entries, and none is more than all the variable's soft weight.
    const Wide weight = both.unit_weight + both.soft_weight;
    if (weight > kHardWeight / 4 || !space_.has_room_for(4 * weight)) return false;
    if (count_of(neighbours_) == 2 && is_vertex(space_, variable, clauses_)) return false;
    const int entries = 1 << neighbours_.size();
    std::array<Wide, 4> table{};
    for (int values = 0; values < entries; ++values) {
      const Lit positive = literal_of(variable, true);
      const Wide if_true = cost(positive, values), if_false = cost(negated(positive), values);
      table[values] = std::min(if_true, if_false);
      space_.stack.push_witness(if_true < if_false ? positive : negated(positive),
                                clause_against(values, entries - 1));
    }
    space_.eliminate(variable);
    // What entries have in common goes to the shortest clause that covers them.
    for (int named = 0; named < entries; ++named) {
      for (int values = 0; values < entries; ++values) {
        if ((values & ~named) != 0) continue;
        Wide least = kHardWeight;
        for (int each = 0; each < entries; ++each)
          if ((each & named) == values) least = std::min(least, table[each]);
        for (int each = 0; each < entries; ++each)
          if ((each & named) == values && table[each] != kHardWeight) table[each] -= least;
        space_.add(clause_against(values, named), least);
      }
    }
    space_.propagate();
    return true;
  }

 private:
  bool find_neighbours(Var variable) {
    clauses_.clear();
    neighbours_.clear();
    for (bool value : {true, false})
      space_.list_clauses_with(literal_of(variable, value), clauses_);
    for (int clause : clauses_) {
      for (Lit literal : space_.literals(clause)) {
        if (var_of(literal) == variable || bit_of(literal) < count_of(neighbours_)) continue;
        if (count_of(neighbours_) == 2) return false;
        neighbours_.push_back(var_of(literal));
      }
    }
    return true;
  }

  int bit_of(Lit literal) const {
    return static_cast<int>(std::find(neighbours_.begin(), neighbours_.end(), var_of(literal)) -
                            neighbours_.begin());
  }

  // Bit i of `values` is the value of neighbour i.
  Wide cost(Lit chosen, int values) {
    const auto is_true = [&](Lit literal) {
      if (var_of(literal) == var_of(chosen)) return literal == chosen;
      return (values >> bit_of(literal) & 1) == is_positive(literal);
    };
    Wide total = space_.usage(negated(chosen)).unit_weight;
    for (int clause : clauses_) {
      const Span<Lit> literals = space_.literals(clause);
      if (std::none_of(literals.begin(), literals.end(), is_true))
        total = capped_sum(total, space_.weight(clause));
    }
    return total;
  }

  // It is false when the `named` neighbours have these values.
  const std::vector<Lit>& clause_against(int values, int named) {
    clause_.clear();
    for (int bit = 0; bit < count_of(neighbours_); ++bit)
      if (named >> bit & 1) clause_.push_back(literal_of(neighbours_[bit], !(values >> bit & 1)));
    return clause_;
  }

  Workspace& space_;
  std::vector<int> clauses_;
  std::vector<Var> neighbours_;
  std::vector<Lit> clause_;
};

}  // namespace

int eliminate_low_degree(Workspace& space) {
  LowDegree rule(space);
  int eliminated = 0;
  for (auto due = space.take_all(); !due.empty(); due = space.take_touched()) {
    for (Var variable : due) {
      space.meter.spend(10);
      eliminated += space.is_open(variable) && rule.eliminate(variable);
    }
  }
  return eliminated;
}

}  // namespace maxdpll::presolve
