// Finds sets of literals of which at most one holds, by trying each alone. Sums of clauses are no
// stronger than resolution, so the counting that they hide must first be made a row (Biere, Le
// Berre, Lonca and Manthey). It looks where the conflicts are.
#pragma once

#include <unordered_set>

#include "params/cutting_planes.hpp"
#include "solvers/cutting_planes/store.hpp"
#include "util/activity.hpp"
#include "util/random.hpp"

namespace maxdpll::cutting_planes {

class Probing {
 public:
  Probing(Store& store, const Activity& activity, std::uint64_t seed)
      : store_(store), trail_(store.trail()), activity_(activity), random_(seed) {}

  // False if it was known. Two sets that share a hash only cost a row.
  bool remember(Span<Lit> members) {
    std::uint64_t hash = 0;
    for (Lit member : members) hash += Random(member).next();
    store_.engine().spend(100 + 5 * members.size());
    if (known_.size() > kMostRememberedGroups) known_.clear();
    return known_.insert(hash).second;
  }

  // At level 0, with all propagated. It may also find that a literal cannot hold, or nothing, which
  // leaves the degree at 0.
  Inequality next() {
    rivals_.clear();
    for (int draw = 0; draw < kDrawsForProbe; ++draw)
      if (const Lit literal = random_.below(2 * trail_.variables()); trail_.is_free(literal))
        rivals_.push_back(literal);
    std::vector<Lit> members;
    while (!rivals_.empty()) {
      members.push_back(most_active_rival());
      if (!keep_rivals_of(members.back(), members.size() == 1))
        return {{{negated(members.back()), 1}}, 1};
    }
    if (members.size() < 3 || !remember(members)) return {};
    Inequality at_most_one{{}, count_of(members) - 1};
    for (Lit member : members) at_most_one.terms.push_back({negated(member), 1});
    return at_most_one;
  }

 private:
  Lit most_active_rival() {
    std::swap(rivals_[0], rivals_[random_.below(count_of(rivals_))]);
    store_.engine().spend(5 * rivals_.size());
    return *std::max_element(rivals_.begin(), rivals_.end(), [&](Lit a, Lit b) {
      return activity_.score(var_of(a)) < activity_.score(var_of(b));
    });
  }

  // False if it fails.
  bool keep_rivals_of(Lit literal, bool is_first) {
    const int fixed = trail_.size();
    store_.engine().open_level();
    store_.engine().assign(literal, sat::Reason::chosen());
    const bool is_possible = store_.propagate();
    if (is_first) rivals_.clear();
    for (int position = fixed + 1; is_first && position < trail_.size(); ++position)
      rivals_.push_back(negated(trail_[position]));
    const auto is_allowed = [&](Lit rival) { return !trail_.is_false(rival); };
    rivals_.erase(std::remove_if(rivals_.begin(), rivals_.end(), is_allowed), rivals_.end());
    store_.backtrack(0, [](Lit) {});
    return is_possible;
  }

  Store& store_;
  const sat::Trail& trail_;
  const Activity& activity_;
  Random random_;
  std::vector<Lit> rivals_;  // that all members so far exclude
  std::unordered_set<std::uint64_t> known_;
};

}  // namespace maxdpll::cutting_planes
