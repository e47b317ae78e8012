#include "solvers/branch_and_cut/knapsack_cut.hpp"

namespace maxdpll::branch_and_cut {
namespace {

using proof::Id;

struct Class {
  Wide coefficient;
  std::vector<Term> members;  // the lightest first
  Wide total = 0;             // of the coefficients up to this class
};

// The largest comes first, since only the others multiply the cases.
std::vector<Class> ordered(const std::map<Wide, std::vector<Term>>& members) {
  std::vector<Class> classes;
  for (const auto& [coefficient, terms] : members) classes.push_back({coefficient, terms});
  std::stable_sort(classes.begin(), classes.end(), [](const Class& a, const Class& b) {
    return a.members.size() > b.members.size();
  });
  Wide total = 0;
  for (Class& each : classes) {
    std::stable_sort(each.members.begin(), each.members.end(),
                     [](const Term& a, const Term& b) { return a.coefficient < b.coefficient; });
    each.total = total += each.coefficient * count_of(each.members);
  }
  return classes;
}

class Table {
 public:
  // That some literals reach a total.
  struct Entry {
    proof::Definition reached{kNoLit, 0, 0};
    Wide unit = 1;   // of the definition's coefficients
    Wide least = 0;  // that they then weigh
    Id is_heavy = 0;
  };

  Table(proof::Proof& proof, std::vector<Class> classes)
      : proof_(proof), classes_(std::move(classes)) {}

  Entry of_all(Wide total) { return up_to(count_of(classes_) - 1, total); }

  void erase() {
    std::vector<Id> all;
    for (const auto* entries : {&counts_, &totals_})
      for (const auto& [key, entry] : *entries)
        all.insert(all.end(), {entry.reached.if_true, entry.reached.if_false, entry.is_heavy});
    proof_.erase(all);
  }

 private:
  // It says nothing for a count that always holds, or never.
  Entry within(int index, Wide count) {
    const Class& own = classes_[index];
    if (count <= 0 || count > count_of(own.members)) return {};
    const auto [found, is_new] = counts_.try_emplace({index, count});
    Entry& entry = found->second;
    if (!is_new) return entry;
    const int least = static_cast<int>(count);
    std::vector<Lit> literals;
    for (const Term& member : own.members) literals.push_back(member.literal);
    entry = {proof_.define(literals, least), own.coefficient};
    for (int place = 0; place < least; ++place) entry.least += own.members[place].coefficient;
    const Id too_light = proof_.assume_not(heaviness(index, index, entry));
    proof_.add_up({{too_light}, {entry.reached.if_true, own.members[least - 1].coefficient}});
    entry.is_heavy = proof_.qed();
    return entry;
  }

  // The classes up to this one can reach the total.
  Entry up_to(int last, Wide total) {
    if (total <= 0) return {};
    const Class& own = classes_[last];
    const Wide enough = ceiling_quotient(total, own.coefficient);
    if (last == 0) return within(0, enough);
    const auto [found, is_new] = totals_.try_emplace({last, total});
    Entry& entry = found->second;
    if (!is_new) return entry;
    const Wide fewest =
        std::max<Wide>(ceiling_quotient(total - classes_[last - 1].total, own.coefficient), 0);
    const Wide most = std::min<Wide>(enough, count_of(own.members));
    const auto rest = [&](Wide count) { return up_to(last - 1, total - count * own.coefficient); };
    entry.least = kHard<Wide>;
    for (Wide count = fewest; count <= most; ++count)
      entry.least = std::min(entry.least, within(last, count).least + rest(count).least);
    entry.reached = proof_.define(reaching(last, total));

    // Each count of the last class in turn would be too heavy with the rest, so there are more.
    const Id too_light = proof_.assume_not(heaviness(0, last, entry));
    for (Wide count = fewest - (fewest > 0); count <= most; ++count) {
      const Entry more = count < most ? within(last, count + 1) : Entry{};
      const Entry others = count < fewest ? Entry{} : rest(count);
      proof_.add_up({{entry.reached.if_true},
                     {more.reached.if_false, more.unit},
                     {others.reached.if_false, others.unit}});
      if (count >= fewest)
        proof_.add_up({{too_light}, {within(last, count).is_heavy}, {others.is_heavy}});
    }
    entry.is_heavy = proof_.qed();
    return entry;
  }

  Row reaching(int last, Wide total) const {
    Row row{{}, classes_[last].total - total};
    for (int index = 0; index <= last; ++index)
      for (const Term& member : classes_[index].members)
        row.terms.push_back({negated(member.literal), classes_[index].coefficient});
    return row;
  }

  Row heaviness(int first, int last, const Entry& entry) const {
    Row row;
    for (int index = first; index <= last; ++index)
      for (const auto& [literal, size] : classes_[index].members)
        row.terms.push_back({negated(literal), size});
    row.bound = row.total();
    row.terms.push_back({entry.reached.literal, entry.least});
    return row;
  }

  proof::Proof& proof_;
  const std::vector<Class> classes_;
  std::map<std::pair<int, Wide>, Entry> counts_, totals_;
};

}  // namespace

double KnapsackCut::length(Wide most) const {
  const std::vector<Class> classes = ordered(classes_);
  double literals = 0, entries = 0, totals = 1;
  for (auto each = classes.rbegin(); each != classes.rend(); ++each) {
    const double cases = 1.0 + std::min<Wide>(each->members.size(), most / each->coefficient + 1);
    const bool is_first = each + 1 == classes.rend();
    literals += each->members.size();
    entries += is_first ? std::min(totals, cases) : totals + cases;
    totals = std::min(totals * cases, static_cast<double>(most + 1));
  }
  return 3 * literals * entries;
}

Id KnapsackCut::derive(proof::Proof& proof, const Row& cut, Wide most, Id premise,
                       Wide factor) const {
  Table table(proof, ordered(classes_));
  const Table::Entry too_much = table.of_all(most + 1);
  proof.add_up({{proof.assume_not(cut)}, {too_much.reached.if_false, too_much.unit}});
  proof.add_up({{premise, factor}, {too_much.is_heavy}});
  const Id derived = proof.qed();
  table.erase();
  return derived;
}

}  // namespace maxdpll::branch_and_cut
