// A formula inside a SAT solver. Its clauses and its objective hold under any assumptions.
#pragma once

#include <deque>
#include <set>
#include <unordered_map>

#include "encodings/totalizer.hpp"
#include "solvers/oll/certifier.hpp"
#include "solvers/oll/exclusions.hpp"
#include "solvers/oll/objective.hpp"
#include "solvers/oll/oracle.hpp"

namespace maxdpll::oll {

template <class Weight>
class Encoding {
 public:
  // `size` is the literals of the clauses that it will get before `use_exclusions`.
  Encoding(std::size_t size, Meter& meter) : oracle(meter), probed_(std::in_place, size) {}

  // The calls that add a constraint take the SAT solver's literals.
  void add_hard(Span<Lit> clause) {
    if (probed_) probed_->add_clause(clause);
    oracle.add(clause);
  }
  void add_group(Span<Lit> group) {
    if (probed_) probed_->groups.add(group);
    oracle.add_group(group);
  }
  void add_row(const Row& row) { oracle.add_row(row); }
  // One of two literals or more gets a new variable, which says that it is falsified.
  void add_soft(Span<Lit> clause, const Weight& weight) {
    if (clause.empty()) objective.lower += weight;
    if (clause.empty() || !(Weight(0) < weight)) return;
    Lit literal = clause[0];
    if (clause.size() > 1) {
      relaxed_.assign(clause.begin(), clause.end());
      literal = negated(relaxed_.emplace_back(oracle.fresh()));
      if (certifier) certifier->define_falsity(relaxed_.back(), clause);
      add_hard(relaxed_);
    }
    objective.charge(literal, weight);
    const Lit both[] = {literal, negated(literal)};
    if (objective.has(both[1])) objective.pay_for_one_of({both, both + 2});
    oracle.solver.prefer(literal);
    oracle.charge(40);
  }

  // Only the first call that ends does anything.
  void use_exclusions() {
    if constexpr (std::is_same_v<Weight, Wide>) {
      if (!probed_) return;
      ExclusionInput& input = *probed_;
      input.variables = oracle.solver.variables();
      input.literals.clear();
      input.weights.clear();
      for (const auto& [literal, weight] : objective.entries()) {
        input.literals.push_back(literal);
        input.weights.push_back(weight);
      }
      const Exclusions found = find_exclusions(input, oracle.meter);
      for (Lit literal : found.impossible) {
        const Weight weight = objective.remove(literal);
        objective.lower += weight;
        const Lit unit = negated(literal);
        oracle.derive({&unit, &unit + 1});
        if (certifier) certifier->pay(certifier->last_derived(), weight);
      }
      for (int index = 0; index < found.sets.size(); ++index) merge_exclusive(found.sets[index]);
    }
    probed_.reset();
  }

  int totalizer_of(const std::vector<Lit>& core) {
    const auto [found, is_new] = numbers_.try_emplace(sorted(core), count_of(totalizers));
    if (is_new) totalizers.emplace_back(core);
    return found->second;
  }

  // Teaches the SAT solver a core. One that only a copy of the objective pays for may come again.
  void forbid(std::vector<Lit> core, bool is_passing) {
    if (is_passing && !passing_cores.insert(sorted(core)).second) return;
    for (Lit& literal : core) literal = negated(literal);
    oracle.derive(core);
  }

  Oracle oracle;
  std::optional<Certifier<Weight>> certifier;  // from before the first clause, or never
  Objective<Weight> objective;
  std::deque<encodings::Totalizer> totalizers;
  std::unordered_map<Lit, Count> counts;  // what each output that has had a weight stands for
  std::set<std::vector<Lit>> passing_cores;

 private:
  static std::vector<Lit> sorted(std::vector<Lit> literals) {
    std::sort(literals.begin(), literals.end());
    return literals;
  }

  // Of these literals, heaviest first, at most one holds: so all but the first are paid for. Each
  // step down in weight is paid too, unless a literal above that step holds.
  void merge_exclusive(Span<Lit> literals) {
    std::vector<Weight> weights;
    for (Lit literal : literals) weights.push_back(objective.remove(literal));
    weights.push_back(0);
    std::vector<Lit> above;
    for (std::size_t at = 0; at < literals.size(); ++at) {
      objective.lower += weights[at + 1];
      above.push_back(literals[at]);
      if (weights[at] == weights[at + 1]) continue;
      if (above.size() > 1) {
        const Lit none_above = oracle.fresh();
        if (certifier) certify_step(above, none_above, literals, at, weights[at] - weights[at + 1]);
        above.push_back(none_above);
        oracle.add(above);
        oracle.solver.prefer(none_above);
        above = {negated(none_above)};
      }
      objective.charge(above[0], weights[at] - weights[at + 1]);
    }
  }

  void certify_step(Span<Lit> above, Lit none_above, Span<Lit> literals, std::size_t last,
                    const Weight& step) {
    certifier->define_falsity(none_above, above);
    std::vector<Lit> exclusive(literals.begin(), literals.begin() + last + 1);
    exclusive.push_back(none_above);
    certifier->pay(certifier->at_most_one(exclusive), step);
  }

  std::optional<ExclusionInput> probed_;
  std::map<std::vector<Lit>, int> numbers_;  // of the totalizers, by their literals
  std::vector<Lit> relaxed_;
};

}  // namespace maxdpll::oll
