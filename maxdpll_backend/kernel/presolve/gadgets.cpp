// A few variables that hang between two others are replaced by the table of their least costs.
// Modelling tools spend a dozen helpers on one term such as |a - b| or (a - b)², tied too tightly
// to go one at a time.
#include "params/presolve.hpp"
#include "presolve/pair_table.hpp"
#include "presolve/rules.hpp"
#include "presolve/skimming.hpp"
#include "presolve/small_solver.hpp"
#include "presolve/vertex.hpp"

namespace maxdpll::presolve {
namespace {

class Gadgets {
 public:
  explicit Gadgets(Workspace& space)
      : space_(space),
        is_tried_(space.variables()),
        is_reached_(space.variables()),
        numbers_(space.variables()) {}

  bool eliminate_around(Var seed) {
    if (is_tried_[seed] || !space_.is_open(seed) || space_.usage_of(seed).hard == 0) return false;
    const bool is_done = grow(seed) && tabulate();
    for (const auto* list : {&members_, &table_.neighbours})
      for (Var variable : *list) is_reached_[variable] = 0;
    return is_done;
  }

 private:
  // Takes in the bordering variable with the fewest clauses, until at most two are left.
  bool grow(Var seed) {
    std::vector<Var>& border = table_.neighbours;
    members_.clear();
    clauses_.clear();
    border.assign(1, seed);
    is_reached_[seed] = 1;
    int weighted = 0;
    while (members_.empty() || count_of(border) > PairTable::kMostNeighbours) {
      const auto thinnest = std::min_element(border.begin(), border.end(), [&](Var a, Var b) {
        return space_.usage_of(a).clauses() < space_.usage_of(b).clauses();
      });
      const Var next = *thinnest;
      const Usage both = space_.usage_of(next);
      space_.meter.spend(10 + 8 * border.size());
      if (both.rows > 0 || both.clauses() > kMostClausesOfMember) return false;
      if ((weighted += both.is_rewarded()) > kMostWeightedMembers) return false;
      // Each variable is explored once, which keeps the work linear.
      if (count_of(members_) == kMostGadgetMembers || std::exchange(is_tried_[next], 1))
        return false;
      border.erase(thinnest);
      members_.push_back(next);
      const int first = count_of(clauses_);
      for (bool value : {true, false}) space_.list_clauses_with(literal_of(next, value), clauses_);
      if (next == seed && is_vertex(space_, seed, clauses_)) return false;
      for (int i = first; i < count_of(clauses_); ++i) {
        const Span<Lit> literals = space_.literals(clauses_[i]);
        if (literals.size() > kLongestGadgetClause) return false;
        for (Lit literal : literals)
          if (!std::exchange(is_reached_[var_of(literal)], 1)) border.push_back(var_of(literal));
        if (count_of(border) > kMostBordering) return false;
      }
    }
    return true;
  }

  Lit inner(Lit literal) const {
    return literal_of(numbers_[var_of(literal)], is_positive(literal));
  }

  // False if its weights are too large.
  bool load() {
    int count = 0;
    for (const auto* list : {&table_.neighbours, &members_})
      for (Var variable : *list) numbers_[variable] = count++;
    std::sort(clauses_.begin(), clauses_.end());
    clauses_.erase(std::unique(clauses_.begin(), clauses_.end()), clauses_.end());
    hard_.truncate(0);
    soft_.truncate(0);
    weights_.clear();
    const auto keep = [&](Span<Lit> literals, Wide weight) {
      ClauseList& list = weight == kHardWeight ? hard_ : soft_;
      for (Lit literal : literals) list.push_literal(inner(literal));
      list.end_clause();
      if (weight != kHardWeight) weights_.push_back(weight);
    };
    for (int clause : clauses_) keep(space_.literals(clause), space_.weight(clause));
    weighted_.clear();
    for (Var variable : members_) {
      if (space_.usage_of(variable).is_rewarded()) weighted_.push_back(numbers_[variable]);
      for (Lit literal : {literal_of(variable, true), literal_of(variable, false)})
        if (const Wide unit = space_.usage(literal).unit_weight)
          keep({&literal, &literal + 1}, unit);
    }
    return PairTable::fits(space_, std::accumulate(weights_.begin(), weights_.end(), Wide{0}));
  }

  bool tabulate() {
    if (!load()) return false;
    const int neighbours = count_of(table_.neighbours);
    SmallSolver solver(hard_, neighbours + count_of(members_), space_.meter);
    std::array<Model, 4> best;
    for (int entry = 0; entry < table_.entries(); ++entry) {
      std::vector<Lit> assumed;
      for (int bit = 0; bit < neighbours; ++bit)
        assumed.push_back(literal_of(bit, entry >> bit & 1));
      table_.costs[entry] = kHardWeight;
      deadline_ = space_.meter.spent() + kEffortPerEntry;
      if (!minimise(solver, assumed, table_.costs[entry], best[entry])) return false;
    }
    if (!table_.is_logged(space_, members_)) return false;
    for (int entry = 0; entry < table_.entries(); ++entry)
      for (int i = 0; i < count_of(members_) && !best[entry].empty(); ++i)
        table_.push_witness(literal_of(members_[i], best[entry][neighbours + i]), entry,
                            space_.stack);
    for (Var variable : members_) space_.eliminate(variable);
    table_.add_to(space_);
    return true;
  }

  // Branch and bound on the weighted members, which decide every soft clause. False if it runs out
  // of effort.
  bool minimise(SmallSolver& solver, std::vector<Lit>& assumed, Wide& least, Model& best) {
    if (space_.meter.spent() > deadline_) return false;
    if (!solver.propagates(assumed)) return true;
    const auto is_false = [&](Lit literal) { return solver.is_true(negated(literal)); };
    Wide cost = 0;
    for (int clause = 0; clause < soft_.size(); ++clause)
      if (std::all_of(soft_[clause].begin(), soft_[clause].end(), is_false))
        cost += weights_[clause];
    space_.meter.spend(20 + 3 * soft_.literals().size());
    if (cost >= least) return true;
    for (Var variable : weighted_) {
      if (is_false(literal_of(variable, true)) || is_false(literal_of(variable, false))) continue;
      for (bool value : {false, true}) {
        assumed.push_back(literal_of(variable, value));
        if (!minimise(solver, assumed, least, best)) return false;
        assumed.pop_back();
      }
      return true;
    }
    const Answer answer = solver.search(kEffortPerEntry);
    if (answer == Answer::kModel) {
      least = cost;
      best = solver.model();
    }
    return answer != Answer::kUnknown;
  }

  Workspace& space_;
  std::vector<std::uint8_t> is_tried_;
  std::vector<std::uint8_t> is_reached_;  // a member of the gadget at hand, or on its border
  std::vector<int> numbers_;  // within that gadget: the neighbours, and then the members
  PairTable table_;
  std::vector<Var> members_;
  std::vector<Var> weighted_;  // members in soft clauses, by their numbers within the gadget
  std::vector<int> clauses_;
  ClauseList hard_, soft_;
  std::vector<Wide> weights_;
  Ticks deadline_ = 0;
};

}  // namespace

int eliminate_gadgets(Workspace& space) {
  // The thinnest first, so that a gadget is entered from within.
  std::vector<std::pair<int, Var>> seeds;
  for (Var variable : space.take_all()) {
    const Usage both = space.usage_of(variable);
    if (both.hard > 0 && both.clauses() <= kMostClausesOfSeed)
      seeds.emplace_back(both.clauses(), variable);
  }
  std::sort(seeds.begin(), seeds.end(), [&](const auto& a, const auto& b) {
    space.meter.spend(3);
    return a < b;
  });
  Gadgets gadgets(space);
  return skim(seeds, [&](const auto& seed) { return gadgets.eliminate_around(seed.second); });
}

}  // namespace maxdpll::presolve
