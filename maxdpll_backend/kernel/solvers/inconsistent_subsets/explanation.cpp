// From a conflict of the propagator back to the clauses, units and groups that it rests on.
#include "solvers/inconsistent_subsets/propagator.hpp"

namespace maxdpll::inconsistent_subsets {

// A subset with this clause, whose group was unlocked before the literal at `place` was propagated.
int Propagator::unlocker_of(int clause, int place) const {
  const Word keys = keys_[std::min(place, conflict_.place + 1)];
  Word subsets = locks_.subsets_with(clause);
  while (locks_.group_of(lowest_bit(subsets)) & ~keys) {
    subsets &= subsets - 1;
    MAXDPLL_INVARIANT(subsets != 0);
  }
  return lowest_bit(subsets);
}

// Visits the places from `floor` on that the conflict rests on, and returns the first. It puts
// their reasons into the subset, but for lemmas, and leaves the earlier places in `needed_`.
template <bool Unlocks>
int Propagator::trace(int floor) {
  int* clause_end = subset_clauses_.data();
  Lit *unit_end = subset_units_.data(), *implied_end = subset_implied_.data();
  Word groups = 0;
  used_lemmas_.clear();

  // The word that is being visited stays in a register.
  int word = (trail_size_ - 1) / 64, earliest = trail_size_ - 1;
  Word left = 0;
  const auto need = [&](Lit literal) {
    const int place = place_[var_of(literal)];
    if (place < 64 * word) return insert(needed_.data(), place);
    left |= Word{place < trail_size_} << (place & 63);  // The padding has no place.
  };
  const auto use_group = [&](int subset) {
    const Word group = locks_.group_of(subset);
    groups |= group;
    for_each_member(&group, 1, [&](int key) {
      for (Lit literal : clauses_[key_clause_[key]]) need(literal);
    });
  };
  const auto use_clause = [&](int clause, Lit implied, int place) {
    if (Unlocks && !has(clauses_.alive(), clause)) return use_group(unlocker_of(clause, place));
    *clause_end++ = clause;
    *implied_end++ = implied;
  };

  Lit opposed = kNoLit;
  if (conflict_.literal == kNoLit) {
    use_group(conflict_.subset);
  } else {
    use_clause(conflict_.clause, conflict_.literal, trail_size_);
    if (const Lit opposite = negated(conflict_.literal); has_unit_[opposite]) {
      opposed = conflict_.literal;
      if (has_unit_[opposite] != kAssumed) *unit_end++ = opposite;
    } else {
      int place = conflict_.place + 1;
      while (trail_[place] != opposite) ++place;
      place_[var_of(opposite)] = place;
    }
  }
  for (Lit literal : clauses_[conflict_.clause])
    need(literal == opposed ? clauses_.padding() : literal);

  for (;; left = std::exchange(needed_[--word], 0)) {
    const bool is_last = word == floor / 64;
    for (const Word below_floor = is_last ? bit_of(floor) - 1 : 0; left > below_floor;) {
      earliest = 64 * word + last_member(&left, 1);
      const Lit literal = trail_[earliest];
      const int reason = reason_[earliest];
      if (has_unit_[literal]) {
        *unit_end = literal;
        unit_end += has_unit_[literal] != kAssumed;
      } else if (reason >= 0) {
        use_clause(reason, literal, earliest);
        for (Lit other : clauses_[reason]) need(other);
      } else if (reason <= kByLemma) {
        used_lemmas_.emplace_back(kByLemma - reason, clause_end - subset_clauses_.data());
        const Word* premises = &lemma_premises_[lemmas_[kByLemma - reason].first_premise_word];
        for (int i = 0; i < word; ++i) needed_[i] |= premises[i];
        left |= premises[word];
      }
      left &= bit_of(earliest) - 1;
    }
    if (is_last) break;
  }
  needed_[word] = left;
  subset_ = {{subset_clauses_.data(), clause_end}, {subset_units_.data(), unit_end}, groups};
  return earliest;
}

// Replaces the probe at `place` by its negation. The reason is a lemma: the clauses used since, and
// the earlier literals that they needed.
void Propagator::refute_probe(int place) {
  trace<false>(place);
  const int first_clause = count_of(lemma_clauses_);
  lemma_clauses_.insert(lemma_clauses_.end(), subset_.clauses.begin(), subset_.clauses.end());
  lemmas_.push_back({first_clause, count_of(lemma_clauses_), count_of(lemma_premises_)});
  for (int i = 0; i <= place / 64; ++i) lemma_premises_.push_back(std::exchange(needed_[i], 0));
  const Lit refuted = trail_[place];
  cut_trail(place);
  push(negated(refuted), kByLemma - (count_of(lemmas_) - 1));
  work_ += 3;
}

// Fills in the subset, and keeps the part of the trail that does not rest on it.
void Propagator::explain_conflict() {
  int earliest = locks_.is_open() ? trace<true>(0) : trace<false>(0);
  traced_clauses_ = count_of(subset_.clauses);
  if (used_lemmas_.empty()) {
    // In a tree, a ternary clause joins two branches, and each branch starts at a unit.
    std::size_t branches = 2;
    for (int clause : subset_.clauses) branches += clauses_[clause][2] != clauses_.padding();
    if (!subset_.groups && branches == subset_.units.size())
      subset_.implied = subset_implied_.data();
  } else {
    int* end = subset_clauses_.data() + subset_.clauses.size();
    for (int clause : subset_.clauses) is_taken_[clause] = 1;
    for (const auto& [used, place] : used_lemmas_) {
      for (int at = lemmas_[used].first_clause; at < lemmas_[used].end_clause; ++at) {
        *end = lemma_clauses_[at];
        end += !std::exchange(is_taken_[*end], 1);
      }
    }
    subset_.clauses = {subset_clauses_.data(), end};
    for (int clause : subset_.clauses) is_taken_[clause] = 0;
  }
  // Lemmas come after all units, so none of them is kept.
  while (earliest > 0 && reason_[earliest] != kByUnit) --earliest;
  return_to({earliest, earliest > 0 ? unit_cursor_at_[earliest] : 0});
  work_ += 4;
}

void Propagator::list_resolution(std::vector<int>& steps) const {
  const int *const traced = subset_clauses_.data(), *const of_lemmas = lemma_clauses_.data();
  int listed = 0;
  for (const auto& [used, place] : used_lemmas_) {
    steps.insert(steps.end(), traced + std::exchange(listed, place), traced + place);
    steps.push_back(kOpening);
    steps.insert(steps.end(), of_lemmas + lemmas_[used].first_clause,
                 of_lemmas + lemmas_[used].end_clause);
    steps.push_back(kClosing);
  }
  steps.insert(steps.end(), traced + listed, traced + traced_clauses_);
}

}  // namespace maxdpll::inconsistent_subsets
