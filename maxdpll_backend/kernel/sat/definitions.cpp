#include "sat/definitions.hpp"

#include <algorithm>

#include "params/sat.hpp"

namespace maxdpll::sat {
namespace {

// Up to three variables, whose assignments are the bits of a byte.
class Inputs {
 public:
  static constexpr int kMost = 3;

  // False if the clause's other variables do not fit.
  bool admit(Span<Lit> clause, Var output) {
    for (Lit literal : clause) {
      if (var_of(literal) == output || place_of(literal) < count_) continue;
      if (count_ == kMost) return false;
      variables_[count_++] = var_of(literal);
    }
    return true;
  }
  // The assignments under which the clause forces the output. None if it has other variables.
  std::uint8_t forcing(Span<Lit> clause, Var output) const {
    constexpr std::uint8_t kWhereTrue[kMost] = {0xAA, 0xCC, 0xF0};
    std::uint8_t assignments = 0xFF;
    for (Lit literal : clause) {
      if (var_of(literal) == output) continue;
      const int place = place_of(literal);
      if (place == count_) return 0;
      assignments &= is_positive(literal) ? ~kWhereTrue[place] : kWhereTrue[place];
    }
    return assignments;
  }

 private:
  int place_of(Lit literal) const {
    return static_cast<int>(std::find(variables_, variables_ + count_, var_of(literal)) -
                            variables_);
  }

  Var variables_[kMost] = {};
  int count_ = 0;
};

}  // namespace

const std::vector<int>& Definitions::find(Var variable) {
  if (!find_conjunction(literal_of(variable, true)) &&
      !find_conjunction(literal_of(variable, false)) && !find_small(variable))
    found_.clear();
  return found_;
}

// An equivalence is a conjunction of one.
bool Definitions::find_conjunction(Lit output) {
  const auto note_binaries = [&](bool is_noted) {
    for (int index : clauses_.holding(negated(output))) {
      const Span<Lit> clause = clauses_[index];
      if (clause.size() == 2)
        binaries_[clause[0] ^ clause[1] ^ negated(output)] = is_noted ? index : kNone;
    }
  };
  const auto is_input = [&](Lit each) {
    return each == output || binaries_[negated(each)] != kNone;
  };
  found_.clear();
  note_binaries(true);
  for (int index : clauses_.holding(output)) {
    const Span<Lit> clause = clauses_[index];
    if (!std::all_of(clause.begin(), clause.end(), is_input)) continue;
    found_.push_back(index);
    for (Lit literal : clause)
      if (literal != output) found_.push_back(binaries_[negated(literal)]);
    break;
  }
  note_binaries(false);
  clauses_.ticks += 10 * (clauses_.count(output) + clauses_.count(negated(output)));
  return !found_.empty();
}

// Any function of three inputs: parity, majority, if-then-else. Two clauses name all of its inputs.
bool Definitions::find_small(Var variable) {
  short_.clear();
  for (bool value : {true, false})
    for (int index : clauses_.holding(literal_of(variable, value)))
      if (clauses_[index].size() <= Inputs::kMost + 1) short_.push_back(index);
  if (count_of(short_) > params::sat::kMostShortClauses) return false;
  for (auto first = short_.begin(); first != short_.end(); ++first)
    for (auto second = first + 1; second != short_.end(); ++second) {
      Inputs inputs;
      clauses_.ticks += 20;
      if (!inputs.admit(clauses_[*first], variable) || !inputs.admit(clauses_[*second], variable))
        continue;
      clauses_.ticks += 10 * short_.size();
      found_.clear();
      std::uint8_t forced = 0;
      for (int index : short_) {
        const std::uint8_t own = inputs.forcing(clauses_[index], variable);
        if (own & ~forced) found_.push_back(index);
        forced |= own;
      }
      if (forced == 0xFF) return true;
    }
  return false;
}

}  // namespace maxdpll::sat
