// The rows that hold everywhere. A relaxation takes one only when its solution breaks it, so it
// stays small however many there are.
#pragma once

#include <cmath>

#include "formula/propagation.hpp"
#include "formula/ranges.hpp"
#include "params/branch_and_cut.hpp"
#include "solvers/branch_and_cut/certifier.hpp"
#include "solvers/branch_and_cut/conflicts.hpp"

namespace maxdpll::branch_and_cut {

class Pool {
 public:
  // A binary clause that is part of a larger clique is left to those.
  template <class W>
  Pool(const Formula<W>& formula, const Conflicts& conflicts, Origins* origins, Meter& meter)
      : origins_(origins), meter_(meter) {
    for (const Range& range : ranges_of(formula, meter)) {
      const Row opposite = range.least > 0 ? range.opposite() : Row{};
      add_given(range.row, range.least > 0 ? &opposite : nullptr);
    }
    for (int index = 0; index < formula.clauses.size(); ++index) {
      const Span<Lit> clause = formula.clauses[index];
      if (clause.size() != 2) continue;
      const Lit pair[] = {negated(clause[0]), negated(clause[1])};
      meter.spend(5 + conflicts.words() / 4);
      if (conflicts.are_in_triangle(pair[0], pair[1])) {
        needs_cliques_ = true;
      } else {
        add_given(Row::counting({pair, pair + 2}, 1));
      }
    }
    originals_ = rows_.size();
    const bool is_light = originals_ <= formula.variables &&
                          count_of(rows_.entries) / kLightEntries <= formula.variables;
    lasting_ = is_light ? originals_ : 0;
  }

  // Whether any binary clause was left to the cliques.
  bool needs_cliques() const { return needs_cliques_; }
  // The formula's own rows come before the cuts.
  bool is_original(int index) const { return index != kUnpooled && index < originals_; }

  int originals() const { return originals_; }
  std::vector<Constraint> cuts() const {
    std::vector<Constraint> found;
    for (int index = originals_; index < rows_.size(); ++index)
      found.push_back(
          {{rows_[index].begin(), rows_[index].end()}, ends_[index].least, ends_[index].most});
    return found;
  }

  std::size_t entries() const { return rows_.entries.size(); }
  // Over the free variables.
  std::vector<Constraint> all(const Propagation& assignment) const {
    std::vector<Constraint> found;
    for (int index = 0; index < rows_.size(); ++index)
      found.push_back(restricted(index, assignment));
    return found;
  }

  // A row of the formula, with the opposite row if there is one, or a clause that follows from it.
  void add_given(const Row& row, const Row* opposite = nullptr) {
    Constraint constraint = Constraint::implied_by(row);
    if (opposite) constraint.least = -Constraint::implied_by(*opposite).most;
    if (origins_) constraint.origin = origins_->given(row, opposite);
    add(constraint);
  }
  int add(const Constraint& constraint) {
    float largest = 1;
    for (const Entry& entry : constraint.entries) {
      rows_.entries.push_back(entry);
      largest = std::max(largest, std::abs(entry.value));
    }
    rows_.end_list();
    ends_.push_back(
        {constraint.least, constraint.most, kLeastViolation * largest, constraint.origin});
    meter_.spend(100 + 15 * constraint.entries.size());
    return rows_.size() - 1;
  }

  // Adds those that the point breaks and the relaxation lacks, over the free variables. Light rows
  // all come at the start, since each later round would move much of a degenerate solution.
  void list_violated(const Relaxation& relaxation, const std::vector<double>& point,
                     const Propagation& assignment, Certifier* certifier,
                     std::vector<Constraint>& found) {
    is_taken_.assign(rows_.size(), 0);
    for (int row = 0; row < relaxation.rows(); ++row)
      if (relaxation.pool_index(row) != kUnpooled) is_taken_[relaxation.pool_index(row)] = 1;
    Ticks ticks = rows_.size();
    for (int index = 0; index < rows_.size(); ++index) {
      if (is_taken_[index]) continue;
      double sum = 0;
      for (const auto& [variable, value] : rows_[index]) sum += value * point[variable];
      ticks += 6 + rows_[index].size();
      const auto& [least, most, tolerance, origin] = ends_[index];
      if (sum > most + tolerance || sum < least - tolerance ||
          (index < lasting_ && relaxation.rows() == 0))
        found.push_back(restricted(index, assignment, certifier));
    }
    meter_.spend(ticks);
  }

 private:
  struct Ends {
    double least, most, tolerance;
    int origin;
  };

  Constraint restricted(int index, const Propagation& assignment,
                        Certifier* certifier = nullptr) const {
    Constraint row{{},    ends_[index].least, ends_[index].most,
                   index, index < lasting_,   ends_[index].origin};
    row.entries.reserve(rows_[index].size());
    double lowest = 0, highest = 0;
    for (const Entry& entry : rows_[index]) {
      if (assignment.is_free(entry.index)) {
        row.entries.push_back(entry);
        (entry.value < 0 ? lowest : highest) += entry.value;
      } else if (assignment.is_true(literal_of(entry.index, true))) {
        row.least -= entry.value;
        row.most -= entry.value;
      }
    }
    meter_.spend(100 + 10 * rows_[index].size());
    if (row.least <= lowest) {
      row.least = -kInfinity;
      clip(row, highest - row.most, 1, certifier);
    } else if (row.most >= highest) {
      row.most = kInfinity;
      clip(row, row.least - lowest, -1, certifier);
    }
    return row;
  }

  // A row that its worst point breaks by `excess` is met once any larger term is spared. `sign` is
  // 1 if that end is its most, and -1 if its least. The numbers are whole, so this is exact.
  static void clip(Constraint& row, double excess, float sign, Certifier* certifier) {
    if (excess <= 0) return;
    if (certifier) {
      const auto is_large = [&](const Entry& entry) { return std::abs(entry.value) > excess; };
      if (!certifier->is_at_root() ||
          std::none_of(row.entries.begin(), row.entries.end(), is_large))
        return;
      row.origin = certifier->origins.clipped(row, sign > 0);
    }
    double& end = sign > 0 ? row.most : row.least;
    for (Entry& entry : row.entries) {
      if (std::abs(entry.value) <= excess) continue;
      const float clipped = std::copysign(static_cast<float>(excess), entry.value);
      if (sign * entry.value > 0) end -= entry.value - clipped;
      entry.value = clipped;
    }
  }

  Origins* const origins_;
  Meter& meter_;
  Lists rows_;
  std::vector<Ends> ends_;
  std::vector<std::uint8_t> is_taken_;
  int originals_ = 0;
  int lasting_ = 0;  // so many of the first rows stay in every relaxation
  bool needs_cliques_ = false;
};

}  // namespace maxdpll::branch_and_cut
