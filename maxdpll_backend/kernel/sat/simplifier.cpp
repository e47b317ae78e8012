#include "sat/simplifier.hpp"

#include <numeric>

#include "params/sat.hpp"

namespace maxdpll::sat {

using namespace params::sat;

Simplifier::Simplifier(ClauseList clauses, const std::vector<std::uint8_t>& is_frozen, int growth,
                       Eliminated& eliminated, std::function<void(Span<Lit>)> on_derived)
    : given_(std::move(clauses)),
      clauses_(count_of(is_frozen)),
      definitions_(clauses_, count_of(is_frozen)),
      is_frozen_(is_frozen),
      growth_(growth),
      eliminated_(eliminated),
      is_candidate_(is_frozen_.size()),
      is_marked_(2 * is_frozen_.size()) {
  clauses_.on_derived = std::move(on_derived);
  clauses_.changed_variables.resize(is_frozen.size());
  std::iota(clauses_.changed_variables.begin(), clauses_.changed_variables.end(), 0);
}

bool Simplifier::step() {
  if (loaded_ < given_.size()) {
    clauses_.add(given_[loaded_++]);
    if (loaded_ == given_.size()) given_ = {};
    return true;
  }
  clauses_.propagate();
  if (clauses_.is_refuted()) return false;
  if (std::vector<int>& changed = clauses_.changed_clauses; !changed.empty()) {
    const int index = changed.back();
    changed.pop_back();
    subsume_with(index);
    return true;
  }
  for (Var variable : clauses_.changed_variables) nominate(variable);
  clauses_.changed_variables.clear();
  if (candidates_.empty()) return begin_pass();
  const auto [rank, variable] = candidates_.top();
  candidates_.pop();
  is_candidate_[variable] = false;
  pairs_of(variable) > -rank ? nominate(variable) : try_to_eliminate(variable);
  return true;
}

// A resolvent is at once tried on the old clauses, but they on it only in the next pass.
bool Simplifier::begin_pass() {
  if (!std::exchange(has_eliminated_, false) || ++passes_ == kMostPasses) return false;
  for (int index = 0; index < clauses_.size(); ++index) clauses_.changed_clauses.push_back(index);
  return true;
}

void Simplifier::for_each_clause(const std::function<void(Span<Lit>)>& visit) const {
  if (clauses_.is_refuted()) return visit(std::vector<Lit>{});
  for (const Lit& unit : clauses_.units()) visit({&unit, &unit + 1});
  for (int index = 0; index < clauses_.size(); ++index)
    if (!clauses_[index].empty()) visit(clauses_[index]);
  for (int index = loaded_; index < given_.size(); ++index) visit(given_[index]);
}

void Simplifier::mark(Span<Lit> clause, bool is_marked) {
  for (Lit literal : clause) is_marked_[literal] = is_marked;
  clauses_.ticks += 5 + clause.size();
}

// Removes the clauses that hold all of this one, and shortens those that do but for one sign.
void Simplifier::subsume_with(int index) {
  const Span<Lit> clause = clauses_[index];
  if (clause.empty()) return;
  const auto places = [&](Lit each) {
    return clauses_.count(each) + clauses_.count(negated(each));
  };
  const Lit rarest = *std::min_element(clause.begin(), clause.end(),
                                       [&](Lit a, Lit b) { return places(a) < places(b); });
  if (places(rarest) > kMostSubsumptionPlaces) return;
  mark(clause, true);
  clauses_.ticks += 40 + 3 * places(rarest);
  const std::uint64_t signature = clauses_.signature(index);
  for (Lit shared : {rarest, negated(rarest)})
    for (int other : clauses_.holding(shared)) {
      if ((signature & ~clauses_.signature(other)) != 0 || other == index) continue;
      std::size_t same = 0, opposed = 0;
      Lit struck = kNoLit;
      for (Lit literal : clauses_[other]) {
        same += is_marked_[literal];
        if (is_marked_[negated(literal)]) ++opposed, struck = literal;
      }
      clauses_.ticks += 15 + 2 * clauses_[other].size();
      if (same + opposed < clause.size() || opposed > 1) continue;
      opposed == 0 ? clauses_.remove(other) : clauses_.strike(other, struck);
    }
  mark(clause, false);
}

std::int64_t Simplifier::pairs_of(Var variable) const {
  return std::int64_t{clauses_.count(literal_of(variable, true))} *
         clauses_.count(literal_of(variable, false));
}

void Simplifier::nominate(Var variable) {
  clauses_.ticks += 3;
  if (is_frozen_[variable] || std::exchange(is_candidate_[variable], true)) return;
  candidates_.emplace(-pairs_of(variable), variable);
  clauses_.ticks += 80;
}

void Simplifier::try_to_eliminate(Var variable) {
  const Lit sides[] = {literal_of(variable, true), literal_of(variable, false)};
  const int places = clauses_.count(sides[0]) + clauses_.count(sides[1]);
  if (is_frozen_[variable]) return;
  if (places == 0 || places > kMostEliminationPlaces || !resolve_all(variable)) return;
  eliminated_.add(variable);
  has_eliminated_ = true;
  for (Lit side : sides)
    for (int index : clauses_.holding(side)) {
      eliminated_.keep(clauses_[index]);
      clauses_.remove(index);
    }
  for (int index = 0; index < resolvents_.size(); ++index) {
    if (clauses_.on_derived) clauses_.on_derived(resolvents_[index]);
    clauses_.add(resolvents_[index]);
  }
}

// False if the resolvents are too many or too long.
bool Simplifier::resolve_all(Var variable) {
  const std::vector<int>& positive = clauses_.holding(literal_of(variable, true));
  const std::vector<int>& negative = clauses_.holding(literal_of(variable, false));
  const int most = count_of(positive) + count_of(negative) + growth_;
  const std::vector<int>& definition = definitions_.find(variable);
  const auto defines = [&](int index) {
    return definition.empty() ||
           std::find(definition.begin(), definition.end(), index) != definition.end();
  };
  std::vector<int> defining;
  std::copy_if(negative.begin(), negative.end(), std::back_inserter(defining), defines);
  resolvents_.truncate(0);
  bool fits = true;
  for (auto first = positive.begin(); fits && first != positive.end(); ++first) {
    mark(clauses_[*first], true);
    for (int second : defines(*first) ? negative : defining) {
      resolve_with_marked(clauses_[*first], clauses_[second], variable);
      fits = resolvents_.size() <= most &&
             (resolvents_.empty() ||
              count_of(resolvents_[resolvents_.size() - 1]) <= kLongestResolvent);
      if (!fits) break;
    }
    mark(clauses_[*first], false);
  }
  return fits;
}

// Adds the resolvent, unless it is always true.
void Simplifier::resolve_with_marked(Span<Lit> marked, Span<Lit> other, Var variable) {
  clauses_.ticks += 10 + 2 * other.size();
  for (Lit literal : other)
    if (is_marked_[negated(literal)] && var_of(literal) != variable) return;
  for (Lit literal : marked)
    if (var_of(literal) != variable) resolvents_.push_literal(literal);
  for (Lit literal : other)
    if (var_of(literal) != variable && !is_marked_[literal]) resolvents_.push_literal(literal);
  resolvents_.end_clause();
  clauses_.ticks += 10 + 2 * (marked.size() + other.size());
}

}  // namespace maxdpll::sat
