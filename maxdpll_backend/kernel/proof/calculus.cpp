#include "proof/calculus.hpp"

namespace maxdpll::proof {

std::size_t Calculus::Hash::operator()(const Key& key) const {
  std::uint64_t hash = 0;
  for (Lit part : key) hash = (hash + static_cast<std::uint32_t>(part)) * 0x9E3779B97F4A7C15ULL;
  return hash ^ hash >> 32;
}

void Calculus::open_level() {
  // A build with checks keeps few, so that small tests forget some too.
  if (count_of(lemmas_) > params::proof::kMostKeptLemmas / (kChecks ? 1024 : 1)) forget_unused();
  levels_.open();
}

void Calculus::forget_unused() {
  std::vector<Id> unused;
  for (const auto& [key, each] : lemmas_) unused.push_back(each.id);
  lemmas_.clear();
  recent_.assign(recent_.size(), {});
  for (auto each = clauses_.begin(); each != clauses_.end();) {
    const Definition& definition = each->second.definition;
    const bool stays = levels_.is_live(each->second.use);
    if (!stays) unused.insert(unused.end(), {definition.if_true, definition.if_false});
    each = stays ? std::next(each) : clauses_.erase(each);
  }
  std::sort(unused.begin(), unused.end());
  proof_.erase(unused);
}

Calculus::Known& Calculus::known(Span<Lit> clause) {
  const Lit low = std::min(clause[0], clause[1]), high = std::max(clause[0], clause[1]);
  Key key{low, high, kNoLit, kNoLit};
  if (clause.size() > 2)
    key = {std::min(low, clause[2]), std::clamp(clause[2], low, high), std::max(high, clause[2]),
           kNoLit};
  auto& [owner, found] = recent_[Hash()(key) % params::proof::kRecentClauses];
  if (!found || owner[0] != key[0] || owner[1] != key[1] || owner[2] != key[2])
    found = &find_or_define(owner = key);
  return *found;
}

Calculus::Known& Calculus::find_or_define(const Key& key) {
  const auto [found, is_new] = clauses_.try_emplace(key);
  if (!is_new) return found->second;
  const Span<Lit> sorted(key.data(), key.data() + 3 - (key[2] == kNoLit));
  const Definition* const lasting = proof_.find_falsity(sorted);
  return found->second = {lasting ? *lasting : proof_.define_falsity(sorted), {lasting ? -1 : 0}};
}

// A longer one is the formula's own, and so is sorted.
const Definition& Calculus::falsity(Span<Lit> clause) {
  if (clause.size() > 3) return proof_.falsity(clause);
  Known& found = known(clause);
  levels_.renew(found.use);
  return found.definition;
}

template <class Derive>
Id Calculus::lemma(const Key& key, Derive derive) {
  Lemma& found = lemmas_[key];
  if (found.id == 0) found.id = derive(found);
  for (Known* conclusion : found.conclusions)
    if (conclusion) levels_.renew(conclusion->use);
  return found.id;
}

Id Calculus::shortening(Lit a, Lit b, Lit c) {
  return lemma({kShortening, std::min(a, b), std::max(a, b), c}, [&](Lemma& made) {
    const Lit literals[] = {a, b, c};
    made.conclusions[0] = &known({a, b});
    return shortening({literals, literals + 3}, {literals, literals + 2});
  });
}

Id Calculus::shortening(Span<Lit> clause, Span<Lit> kept) {
  const Definition &before = falsity(clause), &after = falsity(kept);
  std::vector<Lit> literals{before.literal, negated(after.literal)};
  for (Lit literal : clause)
    if (std::count(kept.begin(), kept.end(), literal) == 0) literals.push_back(literal);
  const Id hints[] = {after.if_true, before.if_false};
  return proof_.clause(literals, Span<Id>(hints, hints + 2));
}

Id Calculus::neighbourhood(Lit a, Lit b) {
  return lemma({kNeighbourhood, a, var_of(b), 0}, [&](Lemma&) {
    const Id one = known({a, b}).definition.if_false;
    const Id other = known({a, negated(b)}).definition.if_false;
    return ((proof_.out << "pol").id(one).id(other) << "+ s").end();
  });
}

Id Calculus::link(Lit a, Lit l) {
  return lemma({kLink, a, l, 0}, [&](Lemma& made) {
    const Id premise = known({negated(a), l}).definition.if_false;
    const Id conclusion = (made.conclusions[0] = &known({a, negated(l)}))->definition.if_true;
    return ((proof_.out << "pol").id(premise).id(conclusion) << "+ 2 d").end();
  });
}

Id Calculus::join(Lit a, Lit b, Lit l) {
  return lemma({kJoin, std::min(a, b), std::max(a, b), l}, [&](Lemma& made) {
    return by_cases(made, {{a}, {b}, {negated(a), negated(b), l}},
                    {{l}, {a, negated(l)}, {b, negated(l)}, {a, b, l}}, l, a);
  });
}

Id Calculus::cycle(Lit l, Lit h, Lit q) {
  return lemma({kCycle, std::min(l, h), std::max(l, h), q}, [&](Lemma& made) {
    return by_cases(made, {{l, h}, {negated(l), q}, {negated(h), q}},
                    {{q}, {l, h, negated(q)}, {negated(l), negated(h), q}}, q, l);
  });
}

// With values for these two literals, propagation refutes that the conclusions cost more.
Id Calculus::by_cases(Lemma& made, std::initializer_list<Clause> premises,
                      std::initializer_list<Clause> conclusions, Lit first, Lit second) {
  std::vector<Lit> terms;
  std::vector<Id> hints;
  auto next = made.conclusions.begin();
  for (const bool is_premise : {true, false}) {
    for (const Clause& clause : is_premise ? premises : conclusions) {
      Known* const found = clause.size() > 1 ? &known(clause) : nullptr;
      const Lit is_false = found ? found->definition.literal : negated(*clause.begin());
      terms.push_back(is_premise ? is_false : negated(is_false));
      if (found)
        hints.push_back(is_premise ? found->definition.if_false : found->definition.if_true);
      if (found && !is_premise) *next++ = found;
    }
  }
  proof_.out << "pbc";
  proof_.write_terms(terms);
  hints.push_back(proof_.assume_less_than(conclusions.size()));
  for (const Clause& clause : {Clause{first, second}, Clause{first}, Clause{second}})
    hints.insert(hints.begin(), proof_.clause(clause, Hints(hints)));
  return proof_.qed(Hints(hints));
}

}  // namespace maxdpll::proof
