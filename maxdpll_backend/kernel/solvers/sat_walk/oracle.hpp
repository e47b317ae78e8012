// A SAT solver with the hard part of a formula, whose models lie near one that is its centre.
#pragma once

#include "formula/formula.hpp"
#include "params/sat_walk.hpp"
#include "sat/metered_solver.hpp"

namespace maxdpll::sat_walk {

using namespace params::sat_walk;

// A soft unit clause.
template <class W>
struct Wish {
  Lit literal;
  W weight;
};

template <class W>
class Oracle final : private sat::MeteredSolver {
 public:
  // The formula has a linear cost.
  Oracle(const Formula<W>& formula, Meter& own_meter)
      : MeteredSolver(own_meter), formula_(formula) {
    solver.grow(formula.variables);
    for (int index = 0; index < formula.clauses.size(); ++index, pause()) {
      if (formula.is_hard(index)) {
        add(formula.clauses[index]);
      } else {
        wishes_.push_back({formula.clauses[index][0], formula.weights[index]});
      }
    }
    for (int index = 0; index < formula.groups.size(); ++index, pause())
      add_group(formula.groups[index]);
    for (const Row& row : formula.rows) {
      add_row(row);
      pause();
    }
    std::stable_sort(wishes_.begin(), wishes_.end(),
                     [](const Wish<W>& a, const Wish<W>& b) { return a.weight > b.weight; });
    if (can_bound_cost()) add_cost_row();
    prefer_wishes();
  }

  // Hears of every clause that is derived, unless it names a helper.
  void listen(const std::function<void(Span<Lit>)>& hear) {
    solver.on_learned = solver.on_resolved = [this, hear](Span<Lit> clause) {
      const auto is_own = [&](Lit literal) { return var_of(literal) < formula_.variables; };
      if (std::all_of(clause.begin(), clause.end(), is_own)) hear(clause);
    };
  }

  // The heaviest first.
  const std::vector<Wish<W>>& wishes() const { return wishes_; }
  const Model& centre() const { return centre_; }

  bool can_bound_cost() const { return count_of(wishes_) <= kMostBoundedWishes; }
  // Assumptions that say so.
  std::vector<Lit> cost_at_most(W cost) const {
    const Wide saved = soft_weight_ - (cost - formula_.constant);
    std::vector<Lit> literals;
    for (int bit = count_of(bits_); bit-- > 0;)
      literals.push_back(saved >> bit & 1 ? bits_[bit] : negated(bits_[bit]));
    return literals;
  }
  void decide_first(std::vector<Lit> literals, std::int64_t lasting) {
    solver.decide_first(std::move(literals), lasting);
  }

  // False if it finds none within so many conflicts.
  bool has_model(std::vector<Lit> assumptions, std::int64_t most_conflicts) {
    solver.assume(std::move(assumptions));
    has_assumptions_ = true;
    const std::int64_t last = conflicts() + most_conflicts;
    std::optional<bool> answer;
    do {
      answer = solver.search(kSlice, last - conflicts());
      pause();
    } while (!answer && conflicts() < last);
    return answer.value_or(false);
  }
  // Nothing if that is still open. A later call goes on where this one paused.
  std::optional<bool> has_any_model(Ticks deadline) {
    if (std::exchange(has_assumptions_, false)) solver.assume({});
    std::optional<bool> answer;
    do {
      answer = solver.search(kSlice, std::numeric_limits<int>::max());
      pause();
    } while (!answer && meter.spent() < deadline);
    return answer;
  }

  // These two are about the model that was just found.
  W cost() {
    W total = formula_.constant;
    for (const auto& [literal, weight] : wishes_) total += solver.is_true(literal) ? 0 : weight;
    meter.spend(3 * wishes_.size());
    return total;
  }
  void centre_on_model() {
    centre_.resize(solver.variables());
    for (Var variable = 0; variable < solver.variables(); ++variable)
      centre_[variable] = solver.is_true(literal_of(variable, true));
    solver.assume({});
    solver.hold_phases();
    for (Var variable = 0; variable < solver.variables(); ++variable)
      solver.prefer(literal_of(variable, centre_[variable]));
    prefer_wishes();
    meter.spend(6 * solver.variables());
  }

 private:
  // The bits spell a weight that the model must save, so assumptions can set any bound.
  void add_cost_row() {
    Row row{{}, soft_weight_};
    for (const auto& [literal, weight] : wishes_) row.terms.push_back({negated(literal), weight});
    for (Wide step = 1; step <= soft_weight_; step *= 2)
      row.terms.push_back({bits_.emplace_back(fresh()), step});
    meter.spend(150 * row.terms.size());
    solver.add_row(std::move(row));
  }

  void prefer_wishes() {
    for (int index = count_of(wishes_); index-- > 0;) solver.prefer(wishes_[index].literal);
    for (Lit bit : bits_) solver.prefer(negated(bit));
  }

  const Formula<W>& formula_;
  const Wide soft_weight_ = formula_.soft_weight();
  std::vector<Wish<W>> wishes_;
  std::vector<Lit> bits_;
  Model centre_;
  bool has_assumptions_ = false;
};

}  // namespace maxdpll::sat_walk
