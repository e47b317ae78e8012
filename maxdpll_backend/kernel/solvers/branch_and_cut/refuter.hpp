// Whether some rows can hold together, by their linear relaxation. It counts where clause learning
// cannot: the prices that show a relaxation to be empty (Farkas) also name the rows that clash.
#pragma once

#include <optional>

#include "solvers/branch_and_cut/lp.hpp"

namespace maxdpll::branch_and_cut {

class Refuter {
 public:
  explicit Refuter(Meter& meter) : meter_(meter) {}

  // Rows are numbered from 0, as they come.
  void add(Row row);
  // Whether these have a model. Nothing if the relaxation does not tell, or not within `ticks`.
  std::optional<bool> test(const std::vector<int>& chosen, Ticks ticks);
  // After false: rows that cannot hold together.
  const std::vector<int>& core() const { return core_; }

 private:
  Relaxation empty_relaxation(const std::vector<int>& chosen, Workspace& workspace) const;
  bool take_core(const Relaxation& relaxation);
  bool is_model(const std::vector<double>& point, const std::vector<int>& chosen) const;

  Meter& meter_;
  int variables_ = 0;
  std::vector<Row> rows_;
  std::vector<Constraint> relaxed_;  // of each row
  std::vector<int> core_;
};

}  // namespace maxdpll::branch_and_cut
