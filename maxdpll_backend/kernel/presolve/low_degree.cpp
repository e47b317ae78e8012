// A variable with at most two neighbours goes: for each of their values it takes the cheaper of its
// own, and that table of costs is clauses again. This is one step of the paper's Max-DP.
#include "params/presolve.hpp"
#include "presolve/pair_table.hpp"
#include "presolve/rules.hpp"
#include "presolve/skimming.hpp"
#include "presolve/vertex.hpp"

namespace maxdpll::presolve {
namespace {

class LowDegree {
 public:
  explicit LowDegree(Workspace& space) : space_(space) {}

  bool eliminate(Var variable) {
    const Usage both = space_.usage_of(variable);
    if (both.rows > 0 || both.clauses() > kMostClausesAtLowDegree || !find_neighbours(variable))
      return false;
    if (!PairTable::fits(space_, both.unit_weight + both.soft_weight)) return false;
    if (count_of(neighbours_) == 2 && is_vertex(space_, variable, clauses_)) return false;
    const Lit positive = literal_of(variable, true);
    std::array<Lit, 4> cheaper{};
    for (int entry = 0; entry < table_.entries(); ++entry) {
      const Wide if_true = cost(positive, entry), if_false = cost(negated(positive), entry);
      table_.costs[entry] = std::min(if_true, if_false);
      cheaper[entry] = if_true < if_false ? positive : negated(positive);
    }
    if (!table_.is_logged(space_, {&variable, &variable + 1})) return false;
    for (int entry = 0; entry < table_.entries(); ++entry)
      table_.push_witness(cheaper[entry], entry, space_.stack);
    space_.eliminate(variable);
    table_.add_to(space_);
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
        if (count_of(neighbours_) == PairTable::kMostNeighbours) return false;
        neighbours_.push_back(var_of(literal));
      }
    }
    return true;
  }

  int bit_of(Lit literal) const {
    return static_cast<int>(std::find(neighbours_.begin(), neighbours_.end(), var_of(literal)) -
                            neighbours_.begin());
  }

  Wide cost(Lit chosen, int entry) {
    const auto is_true = [&](Lit literal) {
      if (var_of(literal) == var_of(chosen)) return literal == chosen;
      return (entry >> bit_of(literal) & 1) == is_positive(literal);
    };
    Wide total = space_.usage(negated(chosen)).unit_weight;
    for (int clause : clauses_) {
      const Span<Lit> literals = space_.literals(clause);
      if (std::none_of(literals.begin(), literals.end(), is_true))
        total = capped_sum(total, space_.weight(clause));
    }
    return total;
  }

  Workspace& space_;
  std::vector<int> clauses_;
  PairTable table_;
  std::vector<Var>& neighbours_ = table_.neighbours;
};

}  // namespace

int eliminate_low_degree(Workspace& space) {
  LowDegree rule(space);
  int eliminated = 0;
  for (auto due = space.take_all(); !due.empty(); due = space.take_touched()) {
    eliminated += skim(due, [&](Var variable) {
      space.meter.spend(10);
      return space.is_open(variable) && rule.eliminate(variable);
    });
  }
  return eliminated;
}

}  // namespace maxdpll::presolve
