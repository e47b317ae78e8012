// A cut from the hull of one row, which covers and roundings may miss (Boyd; Avella, Boccia
// and Vasilyev). Floating point proposes its shape among the fractional items. Its bound, and the
// coefficients of all other items, come from a table in whole numbers.
#pragma once

#include <optional>

#include "solvers/branch_and_cut/lp.hpp"

namespace maxdpll::branch_and_cut {

class KnapsackHull {
 public:
  struct Item {
    std::int64_t size;
    double value;  // in the solution
    double price;  // of leaving it: cheap items get their coefficients first, and so the best
    std::int64_t coefficient = 0;
  };

  explicit KnapsackHull(Meter& meter) : meter_(meter), workspace_(meter) {}

  // Sets the coefficients, and returns the bound that they have in every packing.
  std::optional<std::int64_t> separate(std::vector<Item>& items, std::int64_t capacity,
                                       Ticks deadline);

 private:
  bool find_shares(std::int64_t room);
  void pack(int next, std::int64_t room, double gain, Word packed);
  bool round_shares(std::int64_t room);
  void add_to_table(const Item& item);
  std::int64_t most_within(std::int64_t room) const;

  Meter& meter_;
  Workspace workspace_;
  std::vector<Item*> fractional_;
  std::vector<double> shares_;  // no packing of the fractional items gets more than 1 of them
  std::vector<int> by_density_;
  double best_gain_ = 0;
  Word best_packing_ = 0;
  Ticks deadline_ = 0;
  std::vector<std::int64_t> lightest_;  // the size of the lightest set that has at least each total
};

}  // namespace maxdpll::branch_and_cut
