// Core-guided search over a series of solves, on the formula as it was given. It keeps its SAT
// solver, and every core that holds under any assumptions, while the formula grows.
#pragma once

#include "solvers/oll/search.hpp"

namespace maxdpll::oll {

// Its lists hold DIMACS numbers. Between solves it only grows, or has all its weights multiplied.
template <class Weight>
struct GrowingFormula {
  int variables = 0;
  const ClauseList *hard = nullptr, *soft = nullptr, *groups = nullptr;
  std::vector<Weight> weights;
  std::vector<Row> rows;
};

// A stop by the meter leaves it usable. After any other exception it must be dropped.
template <class Weight>
class Session final : private Goal<Weight> {
 public:
  void rescale(const Weight& factor) {
    retire();
    for (Weight& weight : formula.weights) weight *= factor;
    if (state_) state_->encoding.objective.rescale(factor);
  }

  // Starts a solve, under assumptions that are literals of the formula.
  void begin(std::vector<Lit> assumptions) {
    retire();
    const int before = std::exchange(clauses_, formula.hard->size() + formula.soft->size());
    if (state_ && is_worth_a_new_start(before)) {
      state_->encoding.oracle.report(counters_);
      state_.reset();
    }
    if (!state_)
      state_.emplace(formula.hard->literals().size() + formula.soft->literals().size(), meter);
    assumptions_ = std::move(assumptions);
    earlier_ticks_ = state_->encoding.oracle.ticks();
    lower = 0;
    best.reset();
  }

  // After the first `begin`, which had no assumptions. There may be no second.
  void certify(proof::Proof& proof, typename Certifier<Weight>::Below below) {
    Encoding<Weight>& encoding = state_->encoding;
    proof.rely_on(encoding.certifier.emplace(proof, encoding.oracle, std::move(below)).evidence());
  }

  // Works for about `ticks`. Only models that cost less than `top` are of interest.
  void advance(Ticks ticks, const Weight& top, bool has_model) {
    const Ticks deadline = meter.spent() + ticks;
    top_ = top;
    has_model_ = has_model;
    if (!search_) {
      if (!catch_up(deadline)) return;
      for (Lit& literal : assumptions_) literal = inner(literal);
      search_.emplace(state_->encoding, static_cast<Goal<Weight>&>(*this), assumptions_,
                      !state_->encoding.certifier, earlier_ticks_);
    }
    search_->run(std::max<Ticks>(deadline - meter.spent(), 1));
  }

  // Of all solves so far.
  Stats counters() const {
    Stats stats = counters_;
    if (state_) state_->encoding.oracle.report(stats);
    if (search_)
      for (const auto& [name, count] : search_->counters) stats[name] += count;
    return stats;
  }
  // The SAT solver's variables and clauses.
  std::pair<int, std::int64_t> size() const {
    if (!state_) return {0, 0};
    const sat::Solver& solver = state_->encoding.oracle.solver;
    return {solver.variables(), solver.counters().clauses};
  }

  GrowingFormula<Weight> formula;
  Meter meter;
  // What this solve has found. The owner takes the model away.
  Weight lower = 0;
  std::optional<std::pair<Model, Weight>> best;

 private:
  struct State {
    State(std::size_t size, Meter& own_meter) : encoding(size, own_meter) {}
    Encoding<Weight> encoding;
    std::vector<Var> numbers;                      // in the SAT solver, of the formula's variables
    int hard = 0, soft = 0, groups = 0, rows = 0;  // how many are loaded
    int idle_variables = 0;                        // that only past solves needed
  };

  void retire() {
    if (!search_) return;
    state_->idle_variables += search_->retire();
    for (const auto& [name, count] : search_->counters) counters_[name] += count;
    search_.reset();
  }

  // Only a new encoding looks for at-most-one sets, and is rid of what past solves have left.
  bool is_worth_a_new_start(int clauses_before) const {
    using params::oll::kNotWorthANewStart;
    const Encoding<Weight>& encoding = state_->encoding;
    return 2 * state_->idle_variables > encoding.oracle.solver.variables() + kNotWorthANewStart ||
           count_of(encoding.passing_cores) > clauses_ + kNotWorthANewStart ||
           clauses_ > 2 * Ticks{clauses_before} + kNotWorthANewStart;
  }

  Lit inner(Lit literal) const {
    return literal_of(state_->numbers.at(var_of(literal)), is_positive(literal));
  }
  Span<Lit> inner(Span<std::int32_t> numbers) {
    literals_.clear();
    for (std::int32_t number : numbers) literals_.push_back(inner(from_dimacs(number)));
    return literals_;
  }

  // Takes in what the formula has gained. False if that is not done by the deadline.
  bool catch_up(Ticks deadline) {
    State& state = *state_;
    Encoding<Weight>& encoding = state.encoding;
    sat::Solver& solver = encoding.oracle.solver;
    const auto load = [&](int& loaded, int count, auto add) {
      while (loaded < count && meter.spent() <= deadline) {
        add(loaded);
        ++loaded;
        encoding.oracle.pause();
      }
      return loaded == count;
    };
    while (count_of(state.numbers) < formula.variables) {
      const int first = solver.variables();
      solver.grow(first + std::min(formula.variables - count_of(state.numbers),
                                   params::oll::kDeclaredAtOnce));
      for (Var variable = first; variable < solver.variables(); ++variable)
        state.numbers.push_back(variable);
      encoding.oracle.pause();
    }
    const auto add_hard = [&](int at) { encoding.add_hard(inner((*formula.hard)[at])); };
    const auto add_group = [&](int at) { encoding.add_group(inner((*formula.groups)[at])); };
    const auto add_soft = [&](int at) {
      encoding.add_soft(inner((*formula.soft)[at]), formula.weights[at]);
    };
    const auto add_row = [&](int at) {
      Row row = formula.rows[at];
      for (Term& term : row.terms) term.literal = inner(term.literal);
      encoding.add_row(row);
    };
    if (!load(state.hard, formula.hard->size(), add_hard) ||
        !load(state.groups, formula.groups->size(), add_group) ||
        !load(state.rows, count_of(formula.rows), add_row) ||
        !load(state.soft, count_of(formula.weights), add_soft))
      return false;
    encoding.use_exclusions();
    return true;
  }

  Weight top() override { return top_; }
  bool has_model() override { return has_model_; }

  void take_model() override {
    Oracle& oracle = state_->encoding.oracle;
    Model model(formula.variables);
    for (Var variable = 0; variable < formula.variables; ++variable)
      model[variable] = oracle.solver.is_true(literal_of(state_->numbers[variable], true));
    const auto is_true = [&](std::int32_t number) { return holds(model, from_dimacs(number)); };
    Weight cost = 0;
    for (int at = 0; at < count_of(formula.weights); ++at) {
      const Span<std::int32_t> clause = (*formula.soft)[at];
      if (std::none_of(clause.begin(), clause.end(), is_true)) cost += formula.weights[at];
    }
    oracle.charge(formula.variables + 5 * formula.soft->literals().size());
    if (has_model_ && !(cost < top_)) return;
    has_model_ = true;
    top_ = std::min(top_, cost);
    best = {std::move(model), cost};
  }

  bool raise_lower(const Weight& bound) override {
    lower = std::max(lower, bound);
    return !(lower < top_);
  }

  std::optional<State> state_;
  std::optional<Search<Weight>> search_;
  std::vector<Lit> assumptions_, literals_;
  Weight top_ = 0;
  bool has_model_ = false;
  int clauses_ = 0;  // when the last solve began
  Ticks earlier_ticks_ = 0;
  Stats counters_;
};

}  // namespace maxdpll::oll
