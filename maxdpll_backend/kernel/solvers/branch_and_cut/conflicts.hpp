// The pairs of literals that cannot both be true, as a graph.
#pragma once

#include "formula/formula.hpp"
#include "params/branch_and_cut.hpp"
#include "util/bits.hpp"

namespace maxdpll::branch_and_cut {

class Conflicts {
 public:
  static constexpr int kNoVertex = -1;

  // It stays empty if there are too many such literals.
  template <class W>
  Conflicts(const Formula<W>& formula, Meter& meter)
      : vertices_(2 * static_cast<std::size_t>(formula.variables), kNoVertex) {
    std::vector<std::uint8_t> is_in_conflict(vertices_.size());
    for_each_clique(formula, meter, [&](Span<Lit> clique, Lit apex) {
      for (Lit literal : clique) is_in_conflict[literal] = 1;
      if (apex != kNoLit) is_in_conflict[apex] = 1;
    });
    for (Lit literal = 0; literal < count_of(vertices_); ++literal) {
      if (!is_in_conflict[literal]) continue;
      vertices_[literal] = size();
      literals_.push_back(literal);
    }
    if (size() > kMostConflictVertices) {
      literals_.clear();
      std::fill(vertices_.begin(), vertices_.end(), kNoVertex);
      return;
    }
    neighbours_.reset(size(), words());
    meter.spend(Ticks{size()} * words());
    for_each_clique(formula, meter, [&](Span<Lit> clique, Lit apex) {
      if (apex == kNoLit) return join_all(clique, meter);
      for (Lit literal : clique) join(apex, literal);
    });
  }

  int size() const { return count_of(literals_); }
  int words() const { return words_for(size()); }
  Lit literal(int vertex) const { return literals_[vertex]; }
  int vertex(Lit literal) const { return vertices_[literal]; }
  const Word* neighbours(int vertex) const { return neighbours_[vertex]; }
  // For two literals that are in conflict.
  bool are_in_triangle(Lit a, Lit b) const {
    return size() > 0 && first_common(neighbours(vertex(a)), neighbours(vertex(b)), words()) >= 0;
  }

 private:
  // Calls visit(literals, kNoLit) if they exclude each other, or visit(literals, apex) if the apex
  // excludes each of them.
  template <class W, class Visit>
  static void for_each_clique(const Formula<W>& formula, Meter& meter, Visit visit) {
    for (int index = 0; index < formula.clauses.size(); ++index) {
      const Span<Lit> clause = formula.clauses[index];
      meter.spend(8);
      if (clause.size() != 2 || !formula.is_hard(index)) continue;
      const Lit other = negated(clause[1]);
      visit({&other, &other + 1}, negated(clause[0]));
    }
    for (int index = 0; index < formula.groups.size(); ++index)
      visit(formula.groups[index], kNoLit);
    // A row's largest coefficients come first, so the terms that one clashes with are a prefix.
    std::vector<Lit> heavy;
    for (const Row& row : formula.rows) {
      const std::vector<Term>& terms = row.terms;
      const auto clash = [&](int a, int b) {
        return terms[a].coefficient + terms[b].coefficient > row.bound;
      };
      heavy.assign(1, terms[0].literal);
      int next = 1;
      for (; next < count_of(terms) && clash(next - 1, next); ++next)
        heavy.push_back(terms[next].literal);
      if (next > 1) visit(heavy, kNoLit);
      for (; next < count_of(terms) && clash(0, next); ++next) {
        while (!clash(count_of(heavy) - 1, next)) heavy.pop_back();
        visit(heavy, terms[next].literal);
        meter.spend(10 + 5 * heavy.size());
      }
    }
  }

  void join(Lit a, Lit b) {
    insert(neighbours_[vertex(a)], vertex(b));
    insert(neighbours_[vertex(b)], vertex(a));
  }

  void join_all(Span<Lit> clique, Meter& meter) {
    Bits members(words());
    for (Lit literal : clique) insert(members.data(), vertex(literal));
    for (Lit literal : clique) {
      Word* const row = neighbours_[vertex(literal)];
      for (int i = 0; i < words(); ++i) row[i] |= members[i];
      erase(row, vertex(literal));
      meter.spend(5 + words());
    }
  }

  std::vector<int> vertices_;
  std::vector<Lit> literals_;
  BitMatrix neighbours_;
};

}  // namespace maxdpll::branch_and_cut
