// The subsets found so far, kept so that their clauses can serve again (Li, Li, Coll, Habet and
// Manyà: unlocking).
//
// The bound has paid for one false clause of a subset. Once one is false, a second would cost more,
// so the rest propagate. A conflict that rests on this joins the subsets that it used into a group,
// which is paid for once for each subset in it.
#pragma once

#include "solvers/inconsistent_subsets/clause_sets.hpp"

namespace maxdpll::inconsistent_subsets {

// Clauses and units that cannot all hold, unless one of the groups costs more than is paid for.
struct Subset {
  Span<int> clauses{nullptr, nullptr};
  Span<Lit> units{nullptr, nullptr};
  Word groups = 0;  // a bit for each subset in them
  // If every literal was used only once: for each clause, the literal that it implied.
  const Lit* implied = nullptr;
};

class Locks {
 public:
  static constexpr int kMostSubsets = 64;

  Locks(ClauseSets& clauses, int most_clauses)
      : clauses_(clauses),
        rows_(kMostSubsets + 2, most_clauses),
        subsets_with_(clauses.most_clauses()),
        clause_for_(clauses.padding()) {}

  int count() const { return count_; }
  Word group_of(int subset) const { return group_[subset]; }

  void clear() {
    count_ = 0;
    members_.clear();
    is_open_ = false;
  }

  // It uses groups only once they are open.
  void add(const Subset& subset) {
    members_.insert(members_.end(), subset.clauses.begin(), subset.clauses.end());
    for (Lit literal : subset.units) members_.push_back(~literal);
    starts_[count_ + 1] = count_of(members_);
    first_group_[count_] = subset.groups | bit_of(count_);
    form_group(count_);
    if (is_open_) index(count_);
    ++count_;
  }

  // Forgets the latest subsets, and parts the groups that they joined. It is open.
  void truncate(int count) {
    while (count_ > count) {
      --count_;
      for (int at = starts_[count_]; at < starts_[count_ + 1]; ++at)
        if (members_[at] >= 0) subsets_with_[members_[at]] &= ~bit_of(count_);
      for_each_joined(count_, [&](int group) { form_group(group); });
    }
    members_.resize(starts_[count_]);
  }

  // Makes what follows ready, which most nodes never need. Units become clauses here, so nobody
  // else may add any afterwards.
  void open() {
    is_open_ = true;
    first_single_ = clauses_.count();
    std::fill_n(subsets_with_.begin(), first_single_, 0);
    std::fill_n(locked(), 2 * clauses_.words(), 0);
    for (int subset = 0; subset < count_; ++subset) index(subset);
  }
  bool is_open() const { return is_open_; }

  Word subsets_with(int clause) const { return subsets_with_[clause]; }
  // A group is named after its latest subset.
  Word* members(int group) { return rows_.at(group, clauses_.words()); }
  // At least the clauses that are in a subset.
  Word* locked() { return members(kMostSubsets); }
  // The clauses that stand for units.
  Word* singles() { return members(kMostSubsets + 1); }

 private:
  template <class Visit>
  void for_each_joined(int subset, Visit visit) const {
    for (Word left = first_group_[subset] ^ bit_of(subset); left;) {
      const int group = last_member(&left, 1);
      visit(group);
      left ^= first_group_[group];
    }
  }

  void form_group(int subset) {
    const Word group = first_group_[subset];
    for_each_member(&group, 1, [&](int other) { group_[other] = group; });
  }

  void index(int subset) {
    const int words = clauses_.words();
    Word *const group = members(subset), *const all = locked();
    std::fill_n(group, words, 0);
    for (int at = starts_[subset]; at < starts_[subset + 1]; ++at) {
      int& member = members_[at];
      if (member < 0) member = clause_for(~member);
      if (member < 0) continue;  // Without it the group is only harder to unlock.
      insert(group, member);
      subsets_with_[member] |= bit_of(subset);
    }
    for (int i = 0; i < words; ++i) all[i] |= group[i];
    for_each_joined(subset, [&](int joined) {
      const Word* const more = members(joined);
      for (int i = 0; i < words; ++i) group[i] |= more[i];
    });
  }

  // -1 if there is no room. An entry of the table counts only if its clause matches.
  int clause_for(Lit unit) {
    int& clause = clause_for_[unit];
    if (clause >= first_single_ && clause < clauses_.count() && clauses_[clause][0] == unit)
      return clause;
    if (clauses_.room() == 0) return -1;
    clause = clauses_.add(triple(unit, clauses_.padding(), clauses_.padding()));
    insert(singles(), clause);
    subsets_with_[clause] = 0;
    return clause;
  }

  ClauseSets& clauses_;
  int count_ = 0, first_single_ = 0;
  bool is_open_ = false;
  std::vector<int> members_;  // clauses, and the complements of units, subset after subset
  std::array<int, kMostSubsets + 1> starts_ = {};
  std::array<Word, kMostSubsets> group_ = {}, first_group_ = {};  // now, and when it was added
  Rows rows_;
  std::vector<Word> subsets_with_;
  std::vector<int> clause_for_;
};

}  // namespace maxdpll::inconsistent_subsets
