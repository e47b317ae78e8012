// Clauses that fix a variable's value once their other variables have theirs. To eliminate it, the
// clauses outside such a definition need not be resolved with each other (Eén and Biere).
#pragma once

#include "sat/indexed_clauses.hpp"

namespace maxdpll::sat {

class Definitions {
 public:
  explicit Definitions(IndexedClauses& clauses, int variables)
      : clauses_(clauses), binaries_(2 * static_cast<std::size_t>(variables), kNone) {}

  // The clauses of one, or none. They last until the next call.
  const std::vector<int>& find(Var variable);

 private:
  static constexpr int kNone = -1;

  bool find_conjunction(Lit output);
  bool find_small(Var variable);

  IndexedClauses& clauses_;
  std::vector<int> binaries_;  // the one in which the output implies each literal
  std::vector<int> found_, short_;
};

}  // namespace maxdpll::sat
