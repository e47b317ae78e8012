#include "sat/walk.hpp"

#include <cmath>

#include "params/sat.hpp"
#include "util/sparse_set.hpp"

namespace maxdpll::sat {
namespace {

using namespace params::sat;

ClauseList open_clauses(Engine& engine) {
  const Trail& trail = engine.trail();
  ClauseList open;
  engine.for_each_given([&](Span<Lit> clause) {
    if (std::any_of(clause.begin(), clause.end(), [&](Lit each) { return trail.is_true(each); }))
      return;
    for (Lit literal : clause)
      if (trail.is_free(literal)) open.push_literal(literal);
    open.end_clause();
  });
  return open;
}

class Walk {
 public:
  Walk(Engine& engine, const Model& start)
      : engine_(engine),
        clauses_(open_clauses(engine)),
        occurrences_(clauses_, engine.variables(), meter_),
        model_(start),
        true_counts_(clauses_.size()),
        falsified_(clauses_.size()) {
    for (int index = 0; index < clauses_.size(); ++index) {
      for (Lit literal : clauses_[index]) true_counts_[index] += holds(model_, literal);
      if (true_counts_[index] == 0) falsified_.insert(index);
    }
    const double length = clauses_.literals().size() / std::max(1.0, 1.0 * clauses_.size());
    const double base = std::max(kLeastBreakBase, kBreakBasePerLiteral * length);
    for (int breaks = 0; breaks <= kMostBreaks; ++breaks)
      appeals_[breaks] = std::pow(base, -breaks);
    engine_.spend(meter_.spent());
  }

  void run(Model& best, Random& random, Ticks deadline) {
    std::vector<Lit> since_best;
    for (std::size_t fewest = falsified_.items().size();
         fewest > 0 && engine_.counters().ticks < deadline;) {
      const Lit literal = pick(clauses_[falsified_.sample(random)], random);
      flip(literal);
      since_best.push_back(literal);
      if (falsified_.items().size() >= fewest) continue;
      fewest = falsified_.items().size();
      for (Lit flipped : since_best) make_true(best, flipped);
      since_best.clear();
    }
  }

 private:
  Lit pick(Span<Lit> clause, Random& random) {
    sums_.clear();
    double sum = 0;
    for (Lit literal : clause) {
      int breaks = 0;
      for (int index : occurrences_[negated(literal)]) breaks += true_counts_[index] == 1;
      engine_.spend(10 + occurrences_[negated(literal)].size());
      sums_.push_back(sum += appeals_[std::min(breaks, kMostBreaks)]);
    }
    const double drawn = random.fraction() * sum;
    return clause[std::upper_bound(sums_.begin(), sums_.end() - 1, drawn) - sums_.begin()];
  }

  void flip(Lit literal) {
    make_true(model_, literal);
    for (int index : occurrences_[literal])
      if (true_counts_[index]++ == 0) falsified_.erase(index);
    for (int index : occurrences_[negated(literal)])
      if (--true_counts_[index] == 0) falsified_.insert(index);
    engine_.spend(40 + 3 * (occurrences_[literal].size() + occurrences_[negated(literal)].size()));
  }

  Engine& engine_;
  Meter meter_;
  const ClauseList clauses_;
  const Occurrences occurrences_;
  Model model_;
  std::vector<int> true_counts_;
  SparseSet falsified_;
  double appeals_[kMostBreaks + 1];
  std::vector<double> sums_;
};

}  // namespace

void walk(Engine& engine, Model& phases, Random& random, Ticks ticks) {
  const Ticks deadline = engine.counters().ticks + ticks;
  Walk(engine, phases).run(phases, random, deadline);
}

}  // namespace maxdpll::sat
