// Where an encoding's clauses go: a formula, a SAT solver or Python.
#pragma once

#include "util/types.hpp"

namespace maxdpll::encodings {

class Sink {
 public:
  virtual ~Sink() = default;
  // The positive literal of a new variable.
  virtual Lit fresh() = 0;
  virtual void add(Span<Lit> clause) = 0;
  // May throw. An encoding calls it often, and only where what it has added is harmless alone.
  virtual void pause() {}

  // kNoLit stands for false.
  void add(std::initializer_list<Lit> literals) {
    clause_.clear();
    for (Lit literal : literals)
      if (literal >= 0) clause_.push_back(literal);
    add(Span<Lit>(clause_));
  }

 private:
  std::vector<Lit> clause_;
};

}  // namespace maxdpll::encodings
