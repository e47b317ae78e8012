// Unit propagation to the end.
#include "sat/propagation.hpp"

namespace maxdpll::sat {

bool Engine::propagate() {
  const int first = propagated_;
  bool is_consistent = true;
  while (is_consistent && !is_propagated()) is_consistent = propagate_next();
  counters_.propagations += propagated_ - first;
  if (is_consistent) return true;
  if (conflict_clause_ != kNoClause) note_use(conflict_clause_);
  if (trail_.level() == 0) refute();
  return false;
}

bool Engine::fail(std::initializer_list<Lit> literals) {
  conflict_clause_ = kNoClause;
  conflict_.assign(literals);
  return false;
}

}  // namespace maxdpll::sat
