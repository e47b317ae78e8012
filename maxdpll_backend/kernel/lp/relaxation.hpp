// A linear relaxation: minimise c·x, with x in [0, 1] and each row's sum within its range. Its rows
// are exact. Nothing else here has to be, for the search checks the prices in whole numbers.
//
// It is a dual simplex method with steepest-edge pricing (Forrest and Goldfarb) and a long-step
// ratio test. Only the square part of the basis that basic columns and tight rows make is inverted.
// A relaxation is a plain value: a node copies its parent's, and shrinks it.
#pragma once

#include "lp/constraint.hpp"
#include "lp/inverse.hpp"
#include "lp/workspace.hpp"
#include "params/lp.hpp"

namespace maxdpll::lp {

// kUnfinished covers every limit, and numerical trouble too.
enum class Outcome { kOptimal, kCutOff, kInfeasible, kUnfinished };

class Relaxation {
 public:
  struct Fixing {
    int column;
    double value;
  };

  // It starts with no rows. The variables ascend. Reduced costs within `tolerance` of zero count as
  // zero, as far as floating point allows.
  Relaxation(std::vector<Var> variables, std::vector<double> costs, double tolerance,
             Workspace& workspace);

  // For a copy in another thread, whose pool has only the first so many rows in common.
  void move_to(Workspace& workspace, int pooled) {
    work_ = &workspace;
    inverse_.use(workspace.inverse);
    for (Note& note : notes_)
      if (note.pool_index >= pooled) note.pool_index = kUnpooled;
  }

  int columns() const { return count_of(variables_); }
  Var variable(int column) const { return variables_[column]; }
  double value(int column) const { return values_[column]; }
  double cost(int column) const { return costs_[column]; }
  double reduced_cost(int column) const { return reduced_[column]; }
  bool is_fixed(int column) const { return lowers_[column] == uppers_[column]; }
  double fixed_value(int column) const { return lowers_[column]; }
  bool is_basic(int column) const { return is_basic_[column]; }
  double objective() const { return objective_; }
  std::size_t entries() const { return matrix_->rows.entries.size(); }
  // Copies share the matrix, until one of them is rebuilt.
  std::size_t own_bytes() const { return inverse_.bytes() + 70 * values_.size(); }
  std::size_t bytes() const { return own_bytes() + 16 * entries(); }

  // A row's entries, range and sum are whole numbers divided by its unit, a power of two.
  int rows() const { return count_of(notes_); }
  Span<Entry> row(int index) const { return matrix_->rows[index]; }
  double unit(int row) const { return notes_[row].unit; }
  double least(int row) const { return lowers_[columns() + row]; }
  double most(int row) const { return uppers_[columns() + row]; }
  double sum(int row) const { return values_[columns() + row]; }
  int pool_index(int row) const { return notes_[row].pool_index; }
  int origin(int row) const { return notes_[row].origin; }
  const std::vector<int>& tight_rows() const { return tight_; }
  // Positive if the row is at its least.
  double price(int row) const { return reduced_[columns() + row]; }
  // After kInfeasible: prices that show it.
  const std::vector<Price>& ray() const { return work_->ray; }
  // For each tight row in order: how a basic column's value changes with its sum.
  const Scatter& inverse_row(int column);
  // The sum of the squares of those.
  double norm(int column) const { return norms_[column]; }
  // By column, for the basic ones: about what the objective gains at first, for each unit by which
  // one is pushed. It takes a few solves for all of them.
  const std::vector<double>& stiffnesses();

  // None of the columns is fixed yet.
  void fix(const std::vector<Fixing>& fixings);
  // Drops fixed columns and rows that have long been loose, and adds rows over its variables.
  void rebuild(const std::vector<Constraint>& added, int longest_idle);
  // Also stops once the objective exceeds `cutoff`, or the meter `deadline`.
  Outcome solve(double cutoff, Ticks deadline, int most_pivots);
  // Counts one more visit for each row that is loose.
  void note_idle_rows();
  // Costs far above the rest leave rounding errors that drown those. Once such columns are fixed,
  // this sets their costs to zero and starts again. True if it does.
  bool rescale();
  // Objectives that are nearer than this cannot be told apart.
  double resolution() const { return kResolutionShare * scale_; }
  // Removes the rounding errors that values and prices have gathered.
  void refine();

 private:
  static constexpr int kNowhere = -1;
  struct Matrix {
    Lists rows, columns;
  };
  struct Note {
    double unit;
    int pool_index;
    int idle;  // visits since it was last tight
    bool lasts;
    int origin;
  };
  // A basic unknown that is out of bounds.
  struct Leaving {
    int unknown = kNowhere;
    double excess = 0;  // negative if it is below its lower bound
  };

  bool is_row(int unknown) const { return unknown >= columns(); }
  void suspect_all() { fill_first(suspects_, count_of(values_), words_for(count_of(values_))); }

  // relaxation.cpp
  void resize_unknowns(int count);
  void move_unknown(int from, int to);
  void drop_columns();
  void drop_rows(int first_row, int longest_idle, Lists& kept);
  void add_row(const Constraint& constraint, Lists& rows);
  void start_afresh();
  bool invert();
  double correct_values();
  double correct_prices();

  // effects.cpp
  void start_effect(Span<Move> moves, Effect& effect);
  void finish_effect(Effect& effect);
  void finish_effects();
  void apply(const Effect& effect, double length);
  void take(const std::vector<Move>& moves);
  void shift(const std::vector<Move>& moves);

  // simplex.cpp
  Leaving choose_leaving();
  template <int Bytes>
  int most_infeasible() const;
  void load_inverse_row(int unknown, Span<Entry> entries);
  void load_pivot_row(int unknown);
  template <int Bytes>
  int list_candidates(const Leaving& leaving) const;
  int choose_entering(const Leaving& leaving);
  void load_ray(const Leaving& leaving);
  void pivot(Leaving leaving, int entering);
  void update_norms(double scale, double norm);
  void vacate(std::vector<int>& holders, int place, int first_unknown);

  Workspace* work_;
  std::shared_ptr<const Matrix> matrix_;
  double wanted_tolerance_, tolerance_ = 0, objective_ = 0;
  double scale_ = 0;  // the largest cost since it last started
  int pivots_since_refining_ = 0;
  std::vector<Var> variables_;  // ascending
  std::vector<double> costs_;
  std::vector<Note> notes_;
  // The unknowns are the columns, and after them each row's sum. A row is tight if its sum is not
  // basic. A direction is 1 if it can rise, -1 if it can fall, and 0 if it is basic or fixed. Only
  // a basic unknown's norm means anything.
  std::vector<double> values_, lowers_, uppers_, reduced_, directions_, norms_;
  std::vector<std::uint8_t> is_basic_;
  Bits suspects_;  // all that may be out of bounds
  // Basic columns are the inverse's rows, and tight rows its columns.
  std::vector<int> basic_, tight_;
  // By unknown: a basic column's place in `basic_`, or a tight row's in `tight_`. Stale for others.
  std::vector<int> places_;
  Inverse inverse_;
};

}  // namespace maxdpll::lp
