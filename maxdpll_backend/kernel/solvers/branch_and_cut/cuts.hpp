// Rows that every 0-1 point of a relaxation meets, and its solution does not. Floating point only
// chooses what to try: each cut is derived in whole numbers.
#pragma once

#include "solvers/branch_and_cut/knapsack_hull.hpp"
#include "solvers/branch_and_cut/pool.hpp"

namespace maxdpll::branch_and_cut {

class CutFinder {
 public:
  CutFinder(const Pool& pool, Origins* origins, Meter& meter)
      : pool_(pool), origins_(origins), meter_(meter) {}

  // Lifted covers and roundings of single rows, and for a while cuts from their hulls. Returns the
  // number of those.
  int add_from_rows(const Relaxation& relaxation, Ticks hull_ticks, std::vector<Constraint>& cuts);
  // Gomory's mixed-integer cuts.
  void add_from_tableau(Relaxation& relaxation, Ticks ticks, std::vector<Constraint>& cuts);
  // Halved sums of rows. The first should raise the bound most.
  void add_zero_half(const Relaxation& relaxation, Ticks ticks, std::vector<Constraint>& cuts);
  // Keeps the first `sure`, the deepest at `point`, and of two that are nearly parallel only one.
  void select(const std::vector<double>& point, std::size_t most_entries, int sure,
              std::vector<Constraint>& cuts);

 private:
  // A whole number that is never negative: a column, one less a column, or a row's distance from
  // one of its ends.
  struct Part {
    enum Kind { kColumn, kComplement, kAboveLeast, kBelowMost };
    bool is_of_column() const { return kind == kColumn || kind == kComplement; }

    Kind kind;
    int index;  // of the column or row
    Wide coefficient;
    double size, value;  // the coefficient, and the part at the relaxation's solution
  };
  // Of a row, whose distance is taken from the end named.
  struct Multiple {
    int row;
    std::int64_t factor;
    bool is_from_most;
  };

  static bool is_fractional(double value, double margin) {
    return value > margin && value < 1 - margin;
  }

  void load_equation(const Relaxation& relaxation, const std::vector<Multiple>& multiples);
  void add_row(const Relaxation& relaxation, int row, Wide factor);
  void complement(Part& part);
  double rounding_depth(double divisor) const;
  Wide best_divisor();
  int best_multiple(const Relaxation& relaxation);
  void add_rounding(const Relaxation& relaxation, Wide divisor, std::vector<Constraint>& cuts);
  template <class Map>
  Wide sum_parts(const Relaxation& relaxation, Map map);
  Split split_for(const Relaxation& relaxation, Wide divisor, Wide remainder);
  void add_cover(const Relaxation& relaxation, std::vector<Constraint>& cuts);
  bool add_hull_cut(const Relaxation& relaxation, Ticks deadline, std::vector<Constraint>& cuts);
  void keep_knapsack();
  // The coefficients are for the parts of one row.
  void add_lifted(const Relaxation& relaxation, const std::vector<Wide>& coefficients, Wide most,
                  std::vector<Constraint>& cuts);
  Row take_sums(const Relaxation& relaxation, Wide bound);
  bool add_cut(Row row, std::vector<Constraint>& cuts);

  const Pool& pool_;
  Origins* const origins_;
  Meter& meter_;
  KnapsackHull hull_{meter_};
  int next_hull_row_ = 0;  // where the last round ran out of time
  // Of each part: its share, and how cheaply it moves.
  std::vector<std::pair<double, double>> escapes_;
  // Σ coefficient·part = total.
  std::vector<Part> parts_;
  Wide total_ = 0;
  // A sum over columns, and the columns that it has touched. Both are all zeros between uses.
  std::vector<Wide> sums_;
  Bits summed_;
  std::vector<Multiple> multiples_;
  std::vector<float> spread_;  // one cut by variable, and all zeros between uses
};

}  // namespace maxdpll::branch_and_cut
