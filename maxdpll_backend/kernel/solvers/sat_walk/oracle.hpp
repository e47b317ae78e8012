// A SAT solver with the hard part of a formula, whose models lie near one that is its centre.
#pragma once

#include "encodings/at_most.hpp"
#include "formula/formula.hpp"
#include "params/sat_walk.hpp"
#include "sat/solver.hpp"

namespace maxdpll::sat_walk {

using namespace params::sat_walk;

// A soft unit clause.
template <class W>
struct Wish {
  Lit literal;
  W weight;
};

template <class W>
class Oracle final : private encodings::Sink {
 public:
  // The formula has a linear cost.
  Oracle(const Formula<W>& formula, Meter& meter) : formula_(formula), meter_(meter) {
    solver_.grow(formula.variables);
    for (int index = 0; index < formula.clauses.size(); ++index, pause()) {
      if (formula.is_hard(index)) {
        add(formula.clauses[index]);
      } else {
        wishes_.push_back({formula.clauses[index][0], formula.weights[index]});
      }
    }
    for (int index = 0; index < formula.groups.size(); ++index, pause())
      encodings::at_most_one(formula.groups[index], *this);
    for (const Row& row : formula.rows) {
      if (!encodings::at_most_if_small(row, *this)) solver_.add_row(row);
      pause();
    }
    std::stable_sort(wishes_.begin(), wishes_.end(),
                     [](const Wish<W>& a, const Wish<W>& b) { return a.weight > b.weight; });
    if (can_bound_cost()) add_cost_row();
    prefer_wishes();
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
  void decide_first(std::vector<Lit> literals, std::int64_t conflicts) {
    solver_.decide_first(std::move(literals), conflicts);
  }

  // False if it finds none within so many conflicts.
  bool has_model(std::vector<Lit> assumptions, std::int64_t conflicts) {
    solver_.assume(std::move(assumptions));
    has_assumptions_ = true;
    const std::int64_t last = solver_.counters().conflicts + conflicts;
    std::optional<bool> answer;
    do {
      answer = solver_.search(kSlice, last - solver_.counters().conflicts);
      pause();
    } while (!answer && solver_.counters().conflicts < last);
    return answer.value_or(false);
  }
  // Nothing if that is still open. A later call goes on where this one paused.
  std::optional<bool> has_any_model(Ticks deadline) {
    if (std::exchange(has_assumptions_, false)) solver_.assume({});
    std::optional<bool> answer;
    do {
      answer = solver_.search(kSlice, std::numeric_limits<int>::max());
      pause();
    } while (!answer && meter_.spent() < deadline);
    return answer;
  }

  // These two are about the model that was just found.
  W cost() {
    W total = formula_.constant;
    for (const auto& [literal, weight] : wishes_) total += solver_.is_true(literal) ? 0 : weight;
    meter_.spend(3 * wishes_.size());
    return total;
  }
  void centre_on_model() {
    centre_.resize(solver_.variables());
    for (Var variable = 0; variable < solver_.variables(); ++variable)
      centre_[variable] = solver_.is_true(literal_of(variable, true));
    solver_.assume({});
    solver_.hold_phases();
    for (Var variable = 0; variable < solver_.variables(); ++variable)
      solver_.prefer(literal_of(variable, centre_[variable]));
    prefer_wishes();
    meter_.spend(6 * solver_.variables());
  }

 private:
  using Sink::add;
  Lit fresh() override { return solver_.fresh(); }
  void add(Span<Lit> clause) override { solver_.add_clause(clause); }
  void pause() override {
    meter_.spend(solver_.counters().ticks - std::exchange(billed_, solver_.counters().ticks));
  }

  // The bits spell a weight that the model must save, so assumptions can set any bound.
  void add_cost_row() {
    Row row{{}, soft_weight_};
    for (const auto& [literal, weight] : wishes_) row.terms.push_back({negated(literal), weight});
    for (Wide step = 1; step <= soft_weight_; step *= 2)
      row.terms.push_back({bits_.emplace_back(fresh()), step});
    meter_.spend(150 * row.terms.size());
    solver_.add_row(std::move(row));
  }

  void prefer_wishes() {
    for (int index = count_of(wishes_); index-- > 0;) solver_.prefer(wishes_[index].literal);
    for (Lit bit : bits_) solver_.prefer(negated(bit));
  }

  const Formula<W>& formula_;
  Meter& meter_;
  const Wide soft_weight_ = formula_.soft_weight();
  sat::Solver solver_;
  std::vector<Wish<W>> wishes_;
  std::vector<Lit> bits_;
  Model centre_;
  Ticks billed_ = 0;
  bool has_assumptions_ = false;
};

}  // namespace maxdpll::sat_walk
