// A formula that the rules can change in place. It propagates hard units by itself.
#pragma once

#include "formula/known_optimum.hpp"
#include "presolve/stack.hpp"
#include "util/disjoint_sets.hpp"

namespace maxdpll::presolve {

class Log;

constexpr Wide kHardWeight = kHard<Wide>;

// Where a literal stands. A soft unit clause is not among the clauses: it is only a weight here,
// and at most one literal of a variable has one.
struct Usage {
  Wide unit_weight = 0;
  Wide soft_weight = 0;  // of the longer soft clauses
  int hard = 0, soft = 0;
  int rows = 0;  // that hold its negation, so that it can only help them

  int clauses() const { return hard + soft; }
  bool is_rewarded() const { return soft > 0 || unit_weight > 0; }
};

class Workspace {
 public:
  Workspace(const Formula<Wide>& formula, Wide top, Stack& stack, KnownOptimum& known, Log* log,
            Meter& meter);

  int variables() const { return count_of(is_open_); }
  // Neither fixed nor eliminated.
  bool is_open(Var variable) const { return is_open_[variable]; }
  const Usage& usage(Lit literal) const { return usages_[literal]; }
  // Both literals' together.
  Usage usage_of(Var variable) const;
  // By the usage of its two literals. With this a rule can often tell that it need read no clause.
  bool has_variable(const std::function<bool(const Usage&, const Usage&)>& test);
  Wide constant() const { return constant_; }
  bool is_refuted() const { return constant_ >= kHardWeight; }
  // Whether the soft weights may grow by so much, which is at most kHardWeight.
  bool has_room_for(Wide weight) const { return soft_total_ + weight < kHardWeight / 2; }
  std::int64_t changes() const { return changes_; }

  // Clauses keep their positions. One that is gone weighs nothing.
  int clauses() const { return count_of(clauses_); }
  Wide weight(int clause) const { return clauses_[clause].weight; }
  bool is_hard(int clause) const { return weight(clause) == kHardWeight; }
  // At least two, sorted and open. Adding a clause invalidates the view.
  Span<Lit> literals(int clause);
  // Appends their positions.
  void list_clauses_with(Lit literal, std::vector<int>& found);

  int rows() const { return count_of(rows_); }
  // Over the open variables. It has no terms once it is gone.
  Row row(int index) const;
  // As it was added, unless it is gone.
  Row whole_row(int index) const;

  // Literals may repeat or be fixed, but are no view of this workspace. With a log, a hard clause
  // follows by unit propagation, and the rule tells the log of a soft one or a row.
  void add(Span<Lit> literals, Wide weight);
  void add(std::initializer_list<Lit> literals, Wide weight) {
    add(Span<Lit>(literals.begin(), literals.end()), weight);
  }
  void add_row(Row row);
  void remove(int clause);
  void remove_row(int index);
  void harden(int clause);
  // The variable is in no row. Its clauses go, and the stack must be able to give it a value.
  void eliminate(Var variable);
  // A rule calls this after each step, before it reads the formula again.
  void propagate();
  // Some optimum has the literal.
  void fix(Lit literal) {
    if (known) make_true(known.model, literal);
    forced_.push_back(literal);
    propagate();
  }

  // Every open variable. From then on, `take_touched` lists those whose usage has changed.
  std::vector<Var> take_all();
  std::vector<Var> take_touched();

  // The variables, by the independent parts that they are in.
  DisjointSets parts();

  // Whether the known optimum still is a model, at the same cost.
  bool keeps_known_optimum();

  // What is left, with its variables renumbered.
  Formula<Wide> finish();

  // Only models that cost less are of interest.
  const Wide top;
  Stack& stack;
  KnownOptimum& known;
  Log* const log;  // null unless a proof is being written
  Meter& meter;

 private:
  struct Clause {
    Wide weight;
    int first, size, open;  // false literals stay among the `size` until the clause is next read
  };
  // Each literal has a linked list of its clauses, and one of its terms in rows.
  struct Link {
    int clause, next;
  };
  struct TermLink {
    int row, term, next;
  };
  struct OpenRow {
    Row row;            // its bound is what the true literals have left
    Wide open_total;    // of the open literals
    std::size_t first;  // the terms before it are fixed or forced
  };
  static constexpr int kEnd = -1;

  void drop_fixed_literals(Clause& clause);
  void link_new_clauses();
  void store(Span<Lit> normalised, Wide weight);
  void add_unit(Lit literal, Wide weight);
  void tally(int clause, int sign);
  void touch(Var variable);
  void close(Var variable);
  void assign(Lit literal);
  void update_rows(Lit literal, bool is_true);
  void review_row(int index);

  std::vector<Clause> clauses_;
  std::vector<Lit> arena_;
  std::vector<Link> links_;
  int linked_ = 0;  // clauses
  std::vector<OpenRow> rows_;
  std::vector<TermLink> term_links_;
  std::vector<int> first_link_, first_term_link_;  // of each literal
  std::vector<Usage> usages_;
  std::vector<std::uint8_t> is_open_, is_true_, is_touched_;
  std::vector<Var> touched_;
  std::vector<Lit> forced_;      // for `propagate`
  std::vector<Lit> normalised_;  // the clause that is being added
  std::vector<int> affected_;    // the clauses of the variable that is being closed
  Wide constant_ = 0, soft_total_ = 0;
  std::int64_t changes_ = 0;
  bool may_have_copies_ = false;  // of one clause
};

}  // namespace maxdpll::presolve
