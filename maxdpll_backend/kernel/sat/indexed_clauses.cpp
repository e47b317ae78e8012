#include "sat/indexed_clauses.hpp"

#include <algorithm>

namespace maxdpll::sat {

IndexedClauses::IndexedClauses(int variables)
    : ticks(Ticks{30} * variables),
      places_(2 * static_cast<std::size_t>(variables)),
      counts_(places_.size()),
      is_true_(places_.size()) {}

const std::vector<int>& IndexedClauses::holding(Lit literal) {
  std::vector<int>& places = places_[literal];
  if (count_of(places) == counts_[literal]) return places;
  const auto is_stale = [&](int index) {
    const Span<Lit> clause = (*this)[index];
    ticks += 8 + clause.size();
    return std::find(clause.begin(), clause.end(), literal) == clause.end();
  };
  places.erase(std::remove_if(places.begin(), places.end(), is_stale), places.end());
  return places;
}

void IndexedClauses::add(Span<Lit> clause) {
  ticks += 20 + 25 * clause.size();
  if (std::any_of(clause.begin(), clause.end(), [&](Lit each) { return is_true_[each]; })) return;
  if (literals_.size() + clause.size() > ClauseList::kMaxItems)
    throw std::length_error("the SAT solver holds fewer than 2^31 literals");
  Entry entry{0, static_cast<std::uint32_t>(literals_.size()), 0};
  for (Lit literal : clause) {
    if (is_true_[negated(literal)]) continue;
    literals_.push_back(literal);
    places_[literal].push_back(size());
    ++counts_[literal];
    ++entry.size;
  }
  entries_.push_back(entry);
  note_change(size() - 1);
}

void IndexedClauses::remove(int index) {
  for (Lit literal : (*this)[index]) {
    --counts_[literal];
    changed_variables.push_back(var_of(literal));
    ticks += 8;
  }
  entries_[index].size = 0;
}

void IndexedClauses::strike(int index, Lit literal) {
  Entry& entry = entries_[index];
  Lit* const first = literals_.data() + entry.start;
  *std::find(first, first + entry.size, literal) = first[entry.size - 1];
  --entry.size;
  --counts_[literal];
  changed_variables.push_back(var_of(literal));
  if (on_derived) on_derived((*this)[index]);
  note_change(index);
}

void IndexedClauses::note_change(int index) {
  const Span<Lit> clause = (*this)[index];
  ticks += 10 + 2 * clause.size();
  is_refuted_ |= clause.empty();
  if (clause.size() == 1) {
    fix(clause[0]);
    return remove(index);
  }
  std::uint64_t& signature = entries_[index].signature = 0;
  for (Lit literal : clause) signature |= std::uint64_t{1} << (var_of(literal) & 63);
  changed_clauses.push_back(index);
}

void IndexedClauses::fix(Lit literal) {
  is_refuted_ |= is_true_[negated(literal)] != 0;
  if (!std::exchange(is_true_[literal], 1)) units_.push_back(literal);
}

void IndexedClauses::propagate() {
  while (propagated_ < units_.size() && !is_refuted_) {
    const Lit literal = units_[propagated_++];
    for (int index : holding(literal)) remove(index);
    for (int index : holding(negated(literal))) strike(index, negated(literal));
  }
}

}  // namespace maxdpll::sat
