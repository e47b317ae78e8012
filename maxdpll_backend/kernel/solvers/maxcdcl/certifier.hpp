// The search in a proof. Its clauses follow by unit propagation, once each bound that they rest on
// is a lemma (Vandesande, Coll and Bogaerts).
#pragma once

#include "proof/learned.hpp"
#include "solvers/maxcdcl/look_ahead.hpp"

namespace maxdpll::maxcdcl {

template <class W>
class Certifier {
 public:
  Certifier(proof::Proof& own_proof, sat::Engine& engine, const Objective<W>& objective,
            const LookAhead<W>& look_ahead)
      : proof(own_proof),
        clauses(own_proof, own_proof.variables()),
        trail_(engine.trail()),
        look_ahead_(look_ahead) {
    for (Var soft = proof.variables(); soft < objective.spare_variable(); ++soft)
      clauses.equate(literal_of(soft, true), literal_of(soft, false));
    engine.on_forgotten = [this](Span<Lit> clause, Span<Lit> fixed) {
      clauses.forget(clause, fixed);
    };
  }
  Certifier(const Certifier&) = delete;
  Certifier& operator=(const Certifier&) = delete;

  // After a look-ahead at level 0.
  void show(W bound) {
    if (bound <= proof.bound()) return;
    const proof::Id cores = add_up_cores(0, true);
    proof.show(bound, [cores](proof::Sum& sum) { sum.add(cores); });
    proof.erase(std::exchange(root_cores_, cores));
  }

  // By the last look-ahead, one of the literals is true, or else all the softs are. Without any
  // softs, one of the literals is.
  void explain(Span<Lit> literals, Span<Lit> softs, W top) {
    const proof::Id below = proof.below(top);
    const Wide least = std::max<Wide>(softs.size(), 1);
    proof.out << "pbc";
    proof.write_terms(clauses.translated(literals), least);
    proof.write_terms(clauses.translated(softs));
    proof.assume_less_than(least);
    add_up_cores(below, false);
    lemmas_.emplace_back(proof.qed(), softs.empty() ? kNoLevel : trail_.level());
  }

  // The last conflict's clause is learned, and the trail has no reason from a level that it left.
  void erase_spent_lemmas() {
    std::vector<proof::Id> spent;
    for (; !lemmas_.empty() && lemmas_.back().second > trail_.level(); lemmas_.pop_back())
      spent.push_back(lemmas_.back().first);
    if (!spent.empty()) clauses.keep_fixed(trail_.fixed());
    proof.erase(spent);
  }

  proof::Proof& proof;
  proof::LearnedClauses clauses;

 private:
  static constexpr int kNoLevel = std::numeric_limits<int>::max();

  proof::Id add_up_cores(proof::Id below, bool erases_parts) {
    std::vector<proof::Id> parts;
    std::vector<W> weights;
    look_ahead_.for_each_core([&](Span<Lit> softs, bool is_clique, W weight) {
      std::vector<Lit>& literals = clauses.translated(softs);
      if (!is_clique)
        for (Lit& literal : literals) literal = negated(literal);
      parts.push_back(is_clique ? proof.at_most_one(literals) : proof.clause(literals));
      weights.push_back(weight);
    });
    proof::Sum sum(proof.out);
    for (std::size_t at = 0; at < parts.size(); ++at) sum.add(parts[at], weights[at]);
    sum.add(below);
    const proof::Id total = sum.finish();
    if (erases_parts) proof.erase(parts);
    return total;
  }

  const sat::Trail& trail_;
  const LookAhead<W>& look_ahead_;
  std::vector<std::pair<proof::Id, int>> lemmas_;  // each with the level that needs it
  proof::Id root_cores_ = 0;
};

}  // namespace maxdpll::maxcdcl
