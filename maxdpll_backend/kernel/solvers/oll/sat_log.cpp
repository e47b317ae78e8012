#include "solvers/oll/sat_log.hpp"

namespace maxdpll::oll {
namespace {

template <class Listen>
void listen_first(std::function<void(Span<Lit>)>& listeners, Listen listen) {
  listeners = [listen, later = std::move(listeners)](Span<Lit> clause) {
    listen(clause);
    if (later) later(clause);
  };
}

}  // namespace

SatLog::SatLog(proof::Proof& own_proof, Oracle& oracle)
    : proof(own_proof), clauses_(own_proof, own_proof.variables()) {
  oracle.may_encode = false;
  sat::Solver& solver = oracle.solver;
  listen_first(solver.on_learned, [this](Span<Lit> clause) { clauses_.learn(clause); });
  listen_first(solver.on_resolved, [this](Span<Lit> clause) { clauses_.derive(clause); });
  listen_first(oracle.on_derived,
               [this](Span<Lit> clause) { last_derived_ = clauses_.derive(clause); });
  listen_first(oracle.on_core, [this](Span<Lit> core) { note_core(core); });
  solver.on_forgotten = [this](Span<Lit> clause, Span<Lit> fixed) {
    clauses_.forget(clause, fixed);
  };
}

// The calls that try to shrink it may forget what it rests on.
void SatLog::note_core(Span<Lit> core) {
  std::vector<Lit> clause;
  for (Lit literal : core) clause.push_back(negated(literal));
  proof.erase(std::exchange(last_core_, clauses_.derive(clause)));
  if (core.empty()) proof.note_refutation();
}

void SatLog::define_falsity(Lit literal, Span<Lit> clause) {
  clauses_.equate(literal, proof.cost_literal(clauses_.translated(clause)));
}

void SatLog::define_output(encodings::Totalizer::Counter whole, encodings::Totalizer::Counter left,
                           encodings::Totalizer::Counter right) {
  std::vector<Lit>& misses = clauses_.translated(whole.literals);
  for (Lit& literal : misses) literal = negated(literal);
  const int least = count_of(whole.outputs);
  const Lit output = whole.outputs.end()[-1];
  const proof::Definition& defined = outputs_[output] = proof.define(misses, least);
  clauses_.equate(output, defined.literal);
  for (int on_left = std::max(0, least - count_of(right.outputs));
       on_left <= std::min(least, count_of(left.outputs)); ++on_left) {
    proof::Sum sum(proof.out);
    sum.add(defined.if_false);
    add_count(sum, left, on_left);
    add_count(sum, right, least - on_left);
    sum.saturate();
    sum.finish();
  }
}

// That so many of its literals are false, if its output for that number is true.
void SatLog::add_count(proof::Sum& sum, encodings::Totalizer::Counter part, int least) {
  if (least > 0 && part.literals.size() > 1) sum.add(meaning_of(part.outputs[least - 1]));
  if (least > 0) return;
  for (Lit literal : part.literals) {
    sum.begin_term().literal(clauses_.meaning_of(negated(literal)));
    sum.end_term(1);
  }
}

proof::Id SatLog::at_most_one(Span<Lit> literals) {
  const std::vector<Lit>& own = clauses_.translated(literals);
  std::vector<proof::Id> pairs;
  for (std::size_t second = 1; second < own.size() && own.size() > 2; ++second)
    for (std::size_t first = 0; first < second; ++first)
      pairs.push_back(proof.clause({negated(own[first]), negated(own[second])}));
  const proof::Id all = proof.at_most_one(own);
  proof.erase(pairs);
  return all;
}

}  // namespace maxdpll::oll
