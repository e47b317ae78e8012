#include "solvers/odd_cycle/separation.hpp"

#include <cmath>
#include <functional>

#include "params/odd_cycle.hpp"

namespace maxdpll::odd_cycle {
namespace {

constexpr std::size_t kCachedNodes = 20'000;

}  // namespace

// The cut meets every inequality, so a broken one has an edge where the point is not the cut's.
double Separator::separate(const SignedGraph& graph, const Adjacency& adjacency,
                           const Relaxation& relaxation, const Model& cut, Terms terms,
                           ClauseList& cycles) {
  links_.resize(graph.edges.size());
  uses_.assign(graph.edges.size(), 0);
  labels_.assign(graph.nodes(), {});
  std::vector<std::uint8_t> is_source(graph.nodes());
  std::vector<int> sources;
  for (int index = 0; index < count_of(links_); ++index) {
    const Edge& edge = graph.edges[index];
    const double lean = relaxation.lean(index);
    const auto own_toll =
        static_cast<float>(std::min(terms.toll * relaxation.softness(index), 1.0));
    links_[index] = {static_cast<float>(0.5 - std::abs(lean)) + own_toll, own_toll, lean > 0};
    meter_.spend(8);
    const double distance = 0.5 + (cut[edge.a] != cut[edge.b] ? -lean : lean);
    if (distance <= own_toll || is_source[edge.a] || is_source[edge.b]) continue;
    sources.push_back(random_.below(2) ? edge.a : edge.b);
    is_source[sources.back()] = 1;
  }
  const Ticks deadline = meter_.spent() + terms.ticks;
  const int before = cycles.size();
  double yield = 0;
  for (int searched = 1; !sources.empty() && meter_.spent() < deadline; ++searched) {
    std::swap(sources[random_.below(count_of(sources))], sources.back());
    const int source = sources.back();
    sources.pop_back();
    search_from(source, adjacency);
    write_cycles(source, kFewestCycles + count_of(adjacency[source]) / kEdgesPerCycle, cycles);
    labels_[source].is_spent = true;
    yield = static_cast<double>(cycles.size() - before) / searched;
    if (terms.stops_if_barren && searched >= kYieldSample && yield < kBarrenYield) break;
  }
  return yield;
}

// Each node of a cycle shorter than 1 is within 1/2 of the source, so Dijkstra's search can stop
// there, and need only take each edge's nearer literal. One more edge closes two of its paths.
void Separator::search_from(int source, const Adjacency& adjacency) {
  closings_.clear();
  labels_[source] = {0, source, source, -1, source, false, false};
  heap_.assign(1, {0, source});
  const std::size_t enough = kFewestClosings + adjacency[source].size() / kEdgesPerClosing;
  while (!heap_.empty() && closings_.size() < enough) {
    std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
    const int node = heap_.back().second;
    heap_.pop_back();
    if (std::exchange(labels_[node].is_settled, true)) continue;
    const Label here = labels_[node];
    Ticks ticks = 50;
    for (const auto [head, edge] : adjacency[node]) {
      const Link& link = links_[edge];
      if (here.distance + link.toll >= kLongestCycle) break;
      ticks += 7;
      Label& there = labels_[head];
      if (there.is_spent) continue;
      const float distance = here.distance + link.length;
      const bool is_reached = there.search == source;
      if (is_reached && (there.is_settled || distance >= there.distance)) {
        if (head != here.parent && closed_length(here, there, link) < kLongestCycle)
          closings_.push_back({0, edge, node, head});
      } else if (distance < 0.5F) {
        const int branch = node == source ? head : here.branch;
        there = {distance, source, node, edge, branch, here.is_odd != link.is_cut, false};
        heap_.emplace_back(distance, head);
        std::push_heap(heap_.begin(), heap_.end(), std::greater<>());
        ticks += 25;
      }
    }
    meter_.spend(labels_.size() > kCachedNodes ? 3 * ticks : ticks);
  }
}

// Paths that share more than the source make no cycle through it.
float Separator::closed_length(const Label& a, const Label& b, const Link& link) {
  const bool takes_nearer = (a.is_odd != b.is_odd) != link.is_cut;
  const float length = takes_nearer ? link.length : 1 + 2 * link.toll - link.length;
  return a.branch == b.branch ? 1 : a.distance + b.distance + length;
}

// Cycles that would compete for the same weakest edge are not all taken.
void Separator::write_cycles(int source, int most, ClauseList& cycles) {
  // A path may have been replaced since.
  for (auto& [length, edge, a, b] : closings_)
    length = closed_length(labels_[a], labels_[b], links_[edge]);
  std::sort(closings_.begin(), closings_.end(), [](const Closing& a, const Closing& b) {
    return std::pair(a.length, a.edge) < std::pair(b.length, b.edge);
  });
  int previous = -1;
  std::vector<Lit> cycle;
  for (const auto& [length, edge, a, b] : closings_) {
    if (!(length < kLongestCycle) || std::exchange(previous, edge) == edge) continue;
    // The literals are those that are false at the point, with an odd number of them negated.
    cycle.assign(1, literal_of(edge, labels_[a].is_odd != labels_[b].is_odd));
    int weakest = edge;
    for (int end : {a, b}) {
      for (int node = end; node != source; node = labels_[node].parent) {
        const int step = labels_[node].edge;
        cycle.push_back(literal_of(step, !links_[step].is_cut));
        if (links_[step].toll > links_[weakest].toll) weakest = step;
      }
    }
    meter_.spend(50 + 10 * cycle.size());
    if (uses_[weakest] >= kMostUsesOfEdge) continue;
    ++uses_[weakest];
    cycles.add(cycle);
    if (--most == 0) return;
  }
}

}  // namespace maxdpll::odd_cycle
