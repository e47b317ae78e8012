// How a method asks for time. It sees the formula, its own record, and the best of its rivals'
// records without their names.
#pragma once

#include <optional>

#include "portfolio/features.hpp"

namespace maxdpll {

struct Standing {
  const Features& formula;

  // Of the whole search.
  Ticks total_spent = 0;
  bool has_model = false;
  bool falsifies_many = false;  // by the best model so far
  double open_share = 1;        // of the best cost, between the two bounds
  double reduced_share = 0;     // the most that any method reports
  // The tree that has had the most time, and how much more it seems to need. 0 if unknown.
  double tree_spent = 0, tree_outlook = 0;

  // Its own. In a packing, a gap is a share of the weight that the best model saves.
  Ticks spent = 0;
  Ticks last_find = 0;                // `spent`, when it last found a better model
  Ticks last_turn = 0;                // `total_spent`, after its last turn
  std::optional<double> first_gap{};  // left by its first bound, once it has one
  double gap = 0;
  double gap_in_clauses = 0;  // of the mean weight
  bool takes_over = false;
  bool is_ahead = false;  // its bound is above every other
  bool leads = false;     // and far above

  // Of the other methods that have a relaxation.
  std::optional<double> rival_first_gap{};  // the least
  bool is_led = false;                      // one of them leads

  bool is_near_proof() const;
  // Whether a search for models has had a fair try, and has long found nothing.
  bool has_stalled(double fair_try) const;
  // Whether its soft pairs are few for its variables, or a few of them decide many.
  bool is_sparse_or_reduced() const;
  // The same, or a few of them have most of the weight.
  bool may_be_sparse() const;
  // Whether a rival's first bound is clearly better than its own.
  bool is_outclassed() const;
  // The delay, or none once the work of all is several times as much.
  double unless_long_past(double delay) const;
};

// A share of 1 is a favourite's, and 0 leaves the method out. Shares are first guesses, which
// `Schedule` corrects.
struct Bid {
  double share = 0;
  double first_turn = 0;  // later turns grow
  double delay = 0;       // what a favourite may spend before this method's first turn
  // For a method that suits everything and is seldom the best: its share beside a favourite.
  std::optional<double> share_if_rivalled{};
  // For a method that only finds models: its claim on the time that is set aside for them.
  double appeal = 0;
};

}  // namespace maxdpll
