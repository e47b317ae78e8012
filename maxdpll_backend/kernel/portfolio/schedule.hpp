// Whose turn it is. Methods bid for shares of the time, and what they have lately done for the gap
// corrects the bids. Only ticks are counted, so one thread takes the same turns on every run.
#pragma once

#include "portfolio/method.hpp"
#include "portfolio/record.hpp"

namespace maxdpll {

// The state of the search, apart from the methods' records.
struct Situation {
  Snapshot bounds;
  bool has_model;
  Wide constant, soft_weight;
  double saving;  // by the best model of a packing, and otherwise 1
  // With a time limit and several threads, the ticks that are left to all of them.
  std::optional<double> ticks_left;
};

class Schedule {
 public:
  struct Entry {
    const MethodInfo* method;
    bool is_allowed;  // by the caller, and as far as is known by the formula
    Record record{};
    Ticks pending = 0;  // in the turns that are under way
    // After the last call of `order`.
    Bid bid{};
    Ticks turn = 0;
    double due = 0;
  };

  explicit Schedule(Features own_features) : features(own_features) {}

  // The entries that want a turn, the most urgent first.
  const std::vector<int>& order(const Situation& now);

  const Features features;
  std::vector<Entry> entries;
  Ticks spent = 0;

 private:
  void collect_bids(const Situation& now);
  Standing common_standing(const Situation& now) const;
  void fill_in(Standing& standing, const Entry& entry, const Situation& now) const;
  bool leads(const Entry& entry, const Situation& now) const;
  Wide rival_bound(const Entry& entry, const Situation& now) const;
  void follow_forecasts();
  void shrink_long_shots();
  void free_a_thread_for_models(double ticks_left);

  std::vector<int> order_, provers_;
};

}  // namespace maxdpll
