// Whose turn it is. Methods bid for shares of the time, and what they have lately done for the gap
// corrects the bids. It counts ticks, and knows of the clock only through `ticks_left`.
#pragma once

#include "portfolio/finders_share.hpp"
#include "portfolio/method.hpp"
#include "portfolio/record.hpp"

namespace maxdpll {

// The state of the search, apart from the methods' records.
struct Situation {
  Snapshot bounds;
  bool has_model;
  Wide constant, soft_weight;
  double saving;  // by the best model of a packing, and otherwise 1
  int threads;
  // Under a limit, the ticks that are left to all threads.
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

  Schedule(Features own_features, int methods)
      : features(own_features), finders_(features, methods) {}

  // The entries that want a turn, the most urgent first.
  const std::vector<int>& order(const Situation& now);
  // A turn has ended, and has lowered the top by `gain`.
  void note_turn(int index, Ticks ticks, double gain);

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
  void set_time_aside_for_models(const Situation& now);

  FindersShare finders_;
  std::vector<int> order_, provers_;
};

}  // namespace maxdpll
