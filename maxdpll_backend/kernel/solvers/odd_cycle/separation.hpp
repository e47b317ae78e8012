// Finds cycles whose inequality a relaxation breaks, as shortest paths (Barahona and Mahjoub).
#pragma once

#include "solvers/odd_cycle/relaxation.hpp"
#include "util/random.hpp"

namespace maxdpll::odd_cycle {

// Lengthening each edge by `toll` times its softness leaves only the cycles whose price would at
// once exceed the toll. A high toll thus means short cycles of heavy edges, and a short search.
class Separator {
 public:
  struct Terms {
    double toll;
    Ticks ticks;
    bool stops_if_barren;
  };

  explicit Separator(Meter& meter) : meter_(meter) {}

  // Appends to `cycles`, and returns the yield: how many for each node that it searched from.
  // `cut` is near the relaxation's point.
  double separate(const SignedGraph& graph, const Adjacency& adjacency,
                  const Relaxation& relaxation, const Model& cut, Terms terms, ClauseList& cycles);

 private:
  struct Link {
    float length, toll;  // the first is of the nearer of its two literals, toll included
    bool is_cut;
  };
  struct Label {
    float distance;
    int search = -1, parent, edge;
    int branch;  // the source's neighbour on the way here
    bool is_odd, is_settled, is_spent = false;
  };
  struct Closing {
    float length;
    int edge, a, b;
  };

  void search_from(int source, const Adjacency& adjacency);
  static float closed_length(const Label& a, const Label& b, const Link& link);
  void write_cycles(int source, int most, ClauseList& cycles);

  Meter& meter_;
  Random random_;
  std::vector<Link> links_;
  std::vector<Label> labels_;
  std::vector<std::pair<float, int>> heap_;
  std::vector<Closing> closings_;
  std::vector<std::uint8_t> uses_;
};

}  // namespace maxdpll::odd_cycle
