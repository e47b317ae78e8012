// The proof of a search that rewrites its formula by the paper's rules. The inequalities of the
// rules on the path add up to one: the cost is at least that of the node's formula.
#pragma once

#include "proof/calculus.hpp"
#include "proof/path.hpp"

namespace maxdpll::proof {

class Rewriting {
 public:
  // No clause of the formula is hard. Those that stand for hard ones weigh the proof's ceiling.
  template <class W>
  Rewriting(Path& path, const Formula<W>& formula);

  void descend(Span<Lit> literals);
  void ascend();

  // Each rule is applied to so much weight. See Calculus for what it does.

  // All the clause's other literals are false.
  void shorten(Span<Lit> clause, Span<Lit> kept, Wide weight);
  void resolve_opposites(Lit literal, Wide weight);
  void resolve_neighbours(Lit a, Lit b, Wide weight);
  // From a unit clause of the first literal to one against the last.
  void resolve_chain(Span<Lit> literals, Wide weight);
  void resolve_cycle(Lit l, Lit h, Lit q, Wide weight);
  void link(Lit a, Lit l, Wide weight) { apply(calculus_.link(a, l), weight); }
  void join(Lit a, Lit b, Lit l, Wide weight) { apply(calculus_.join(a, b, l), weight); }

  // The formula's row with this index has forced a literal, or is broken.
  void use_row(int index);

  // Says that the clause holds or is paid for, as a premise of an inconsistent subset.
  Id premise(Span<Lit> clause) { return calculus_.falsity(clause).if_false; }

  // `more` adds what raises the bound at this node alone. It writes no line of its own.

  // The top forces literals.
  void harden(Wide top, const Proof::Evidence& more = nullptr);
  // The bound has reached the top.
  void close(Wide top, const Proof::Evidence& more = nullptr);
  void branch(Wide bound, const Proof::Evidence& more = nullptr);

 private:
  using Clause = std::vector<Lit>;

  void apply(Id inequality, Wide weight) { pending_.emplace_back(inequality, weight); }
  Id total(Id top, const Proof::Evidence& more);
  void add_up();
  void tell(std::string_view rule, const std::vector<Clause>& premises,
            const std::vector<Clause>& conclusions, Wide weight);
  void say(std::string_view words);

  Path& path_;
  Proof& proof_;
  const std::vector<Row>& rows_;
  Calculus calculus_;
  std::vector<Id> row_ids_;
  std::vector<Id> totals_{0};                 // for each level: of its rules, and those above
  std::vector<std::pair<Id, Wide>> pending_;  // not yet in the last of those
};

}  // namespace maxdpll::proof
