// Storage that all the relaxations of a thread share, so that copying one copies none of it.
#pragma once

#include "lp/inverse.hpp"

namespace maxdpll::lp {

// An unknown is a column, or a row's sum. See relaxation.hpp.
struct Move {
  int unknown;
  double step;
};

struct Price {
  int row;
  double value;
};

// What follows when unknowns that are not basic move.
struct Effect {
  Scatter given;    // by tight place: what the basic columns must make up for
  Scatter columns;  // by basic place
  Scatter rows;     // by row, of which only the loose ones count
};

struct Workspace {
  explicit Workspace(Meter& own_meter) : meter(own_meter), inverse(own_meter) {}

  // An unknown that may enter the basis.
  struct Candidate {
    double ratio, size;
    int unknown;
  };
  // A column's part in a pivot's three effects. It is read as one vector of four lanes.
  struct alignas(32) ColumnEffects {
    double step, shift, overlap, spare_lane;
  };

  Meter& meter;
  Inverse::Scratch inverse;
  std::uint64_t pivots = 0, fresh_starts = 0;

  // For a pivot.
  Scatter basic_entries;  // of the leaving unknown, by basic place
  Scatter inverse_row;    // by tight place
  Nonzeros used_rows;     // the same
  Scatter pivot_row;      // by column
  std::vector<Candidate> candidates;
  std::vector<Move> flips;  // of unknowns to their other bound
  // The effects of the entering unknown and of the flips. The third, of moving the tight rows by
  // `inverse_row`, updates the norms. `shift` also serves every move between pivots.
  Effect step, shift, overlap;
  std::vector<ColumnEffects> by_column;  // all zeros between uses
  std::vector<Price> ray;

  // Between pivots.
  std::vector<Move> fixing_moves;
  std::vector<int> new_column;  // for each column from before a rebuild
  std::vector<int> column_of;   // by variable, for the relaxation that was rebuilt last
  Lists square;                 // of basic columns and tight rows
  Scatter price_errors;         // by basic place
  Scatter price_changes;        // by tight place
  std::vector<double> stiffnesses;
};

}  // namespace maxdpll::lp
