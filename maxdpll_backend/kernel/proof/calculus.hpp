// Max-SAT resolution in a proof. With a variable for "this clause is false", each rule is a linear
// inequality: its premises cost at least what its conclusions do. It holds at any node.
#pragma once

#include <array>
#include <unordered_map>

#include "proof/levels.hpp"
#include "proof/proof.hpp"

namespace maxdpll::proof {

class Calculus {
 public:
  explicit Calculus(Proof& proof) : proof_(proof) {}

  // A clause that a level has used keeps its variable until that level closes.
  void open_level();
  void close_level() { levels_.close(); }

  // For a clause of two literals or more, in any order. Valid until the next level opens.
  const Definition& falsity(Span<Lit> clause);

  // (a ∨ b ∨ c) becomes (a ∨ b), where c is false.
  Id shortening(Lit a, Lit b, Lit c);
  // The same for any clause and two or more of its literals. The caller erases it.
  Id shortening(Span<Lit> clause, Span<Lit> kept);
  // (a ∨ b) and (a ∨ ¬b) become (a).
  Id neighbourhood(Lit a, Lit b);
  // (a) and (¬a ∨ l) become (l) and (a ∨ ¬l).
  Id link(Lit a, Lit l);
  // (a), (b) and (¬a ∨ ¬b ∨ l) become (l), (a ∨ ¬l), (b ∨ ¬l) and (a ∨ b ∨ l).
  Id join(Lit a, Lit b, Lit l);
  // (l ∨ h), (¬l ∨ q) and (¬h ∨ q) become (q), (l ∨ h ∨ ¬q) and (¬l ∨ ¬h ∨ q).
  Id cycle(Lit l, Lit h, Lit q);

 private:
  enum Kind { kShortening, kNeighbourhood, kLink, kJoin, kCycle };
  using Key = std::array<Lit, 4>;
  using Clause = std::initializer_list<Lit>;
  struct Hash {
    std::size_t operator()(const Key& key) const;
  };
  struct Known {
    Definition definition;
    Levels::Use use;
  };
  struct Lemma {
    Id id = 0;
    std::array<Known*, 3> conclusions = {};
  };

  Known& known(Span<Lit> clause);
  Known& find_or_define(const Key& key);
  Known& known(Clause clause) { return known(Span<Lit>(clause.begin(), clause.end())); }
  template <class Derive>
  Id lemma(const Key& key, Derive derive);
  Id by_cases(Lemma& made, std::initializer_list<Clause> premises,
              std::initializer_list<Clause> conclusions, Lit first, Lit second);
  void forget_unused();

  Proof& proof_;
  std::unordered_map<Key, Known, Hash> clauses_;
  // A shortcut into `clauses_`, since every step of every subset looks one up.
  std::vector<std::pair<Key, Known*>> recent_{params::proof::kRecentClauses};
  std::unordered_map<Key, Lemma, Hash> lemmas_;
  Levels levels_;
};

}  // namespace maxdpll::proof
