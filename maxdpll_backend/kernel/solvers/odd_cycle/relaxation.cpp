#include "solvers/odd_cycle/relaxation.hpp"

#include <cmath>

#include "params/odd_cycle.hpp"
#include "util/magnitudes.hpp"

namespace maxdpll::odd_cycle {
namespace {

constexpr double kSigns[2] = {1, -1};
double sign_of(Lit literal) { return kSigns[literal & 1]; }
double clipped(double position) { return std::min(std::max(position, -0.5), 0.5); }

}  // namespace

Relaxation::Relaxation(const SignedGraph& graph, Meter& meter) {
  for (const Edge& edge : graph.edges) centres_.push_back(edge.cost < 0 ? 0.5 : -0.5);
  load(graph, meter);
}

void Relaxation::load(const SignedGraph& graph, Meter& meter) {
  states_.resize(graph.edges.size());
  double mean = 0;
  for (const Edge& edge : graph.edges) mean += edge.heft / graph.edges.size();
  for (int edge = 0; edge < count_of(states_); ++edge) {
    const double softness = 1 / (graph.edges[edge].heft + kAddedHeft * mean);
    states_[edge] = {centres_[edge] - softness * static_cast<double>(graph.edges[edge].cost),
                     softness};
    meter.spend(12);
  }
  steps_.resize(prices_.size());
  for (int cycle = 0; cycle < cycles_.size(); ++cycle) {
    double softness = 0;
    for (Lit literal : cycles_[cycle]) {
      State& state = states_[var_of(literal)];
      state.position += state.softness * sign_of(literal) * prices_[cycle];
      softness += state.softness;
    }
    steps_[cycle] = kOverRelaxation / softness;
    meter.spend(10 + 3 * cycles_[cycle].size());
  }
}

// A cycle becomes a closed walk. An edge that it takes twice adds nothing to its parity.
void Relaxation::follow(const SignedGraph& graph, const Contraction& moved, Meter& meter) {
  std::vector<double> centres(graph.edges.size()), stiffness(graph.edges.size());
  for (int edge = 0; edge < count_of(centres_); ++edge) {
    const Lit now = moved.edges[edge];
    if (now < 0) continue;
    centres[var_of(now)] += sign_of(now) * centres_[edge] / softness(edge);
    stiffness[var_of(now)] += 1 / softness(edge);
    meter.spend(10);
  }
  for (int edge = 0; edge < count_of(centres); ++edge) centres[edge] /= stiffness[edge];
  centres_ = std::move(centres);

  ClauseList cycles;
  std::vector<Lit> walk;
  std::vector<std::uint8_t> is_taken(2 * graph.edges.size());
  std::vector<int> slots(2 * cycles_.size() + 1, -1);
  int kept = 0;
  for (int cycle = 0; cycle < cycles_.size(); ++cycle) {
    meter.spend(40 + 15 * cycles_[cycle].size());
    walk.clear();
    bool holds = false;
    for (Lit literal : cycles_[cycle]) {
      const Lit now = moved.edges[var_of(literal)] ^ (literal & 1);
      holds |= now == Contraction::kCut || (now >= 0 && is_taken[negated(now)]);
      if (now >= 0 && (is_taken[now] ^= 1)) walk.push_back(now);
    }
    const auto is_cancelled = [&](Lit literal) { return !std::exchange(is_taken[literal], 0); };
    walk.erase(std::remove_if(walk.begin(), walk.end(), is_cancelled), walk.end());
    if (holds || walk.empty()) continue;
    std::sort(walk.begin(), walk.end());
    std::uint64_t hash = 0;
    for (Lit literal : walk) hash = (hash + literal) * 0x9E3779B97F4A7C15ULL;
    int& twin = slots[(hash >> 32) * slots.size() >> 32];
    if (twin >= 0 &&
        std::equal(walk.begin(), walk.end(), cycles[twin].begin(), cycles[twin].end())) {
      prices_[twin] += prices_[cycle];
      means_[twin] += means_[cycle];
      continue;
    }
    cycles.add(walk);
    means_[kept] = means_[cycle];
    prices_[twin = kept++] = prices_[cycle];
  }
  cycles_ = std::move(cycles);
  prices_.resize(kept);
  means_.resize(kept);
  load(graph, meter);
}

void Relaxation::renew(const ClauseList& added, Meter& meter) {
  ClauseList cycles;
  int kept = 0;
  for (int cycle = 0; cycle < cycles_.size(); ++cycle) {
    meter.spend(10 + 2 * cycles_[cycle].size());
    if (!(prices_[cycle] > 0) && !(means_[cycle] > kIdlePrice * steps_[cycle])) continue;
    cycles.add(cycles_[cycle]);
    steps_[kept] = steps_[cycle];
    means_[kept] = means_[cycle];
    prices_[kept++] = prices_[cycle];
  }
  steps_.resize(kept);
  prices_.resize(kept);
  means_.resize(kept);
  for (int cycle = 0; cycle < added.size(); ++cycle) {
    double total = 0;
    for (Lit literal : added[cycle]) total += softness(var_of(literal));
    cycles.add(added[cycle]);
    steps_.push_back(kOverRelaxation / total);
    meter.spend(10 + 4 * added[cycle].size());
  }
  cycles_ = std::move(cycles);
  prices_.resize(steps_.size());
  means_.resize(steps_.size());
}

void Relaxation::sweep() {
  State* const states = states_.data();
  for (int index = 0; index < cycles_.size(); ++index) {
    const Span<Lit> cycle = cycles_[index];
    double shortfall = 1 - 0.5 * cycle.size();
    for (Lit literal : cycle)
      shortfall -= sign_of(literal) * clipped(states[var_of(literal)].position);
    const double change = std::max(shortfall * steps_[index], -prices_[index]);
    means_[index] += prices_[index] += change;
    if (change == 0) continue;
    for (Lit literal : cycle) {
      State& state = states[var_of(literal)];
      state.position += change * sign_of(literal) * state.softness;
    }
  }
}

void Relaxation::iterate(int sweeps, Meter& meter) {
  std::fill(means_.begin(), means_.end(), 0);
  for (int pass = 0; pass < sweeps; ++pass) {
    sweep();
    for (int edge = 0; edge < count_of(states_); ++edge) {
      const double centre = clipped(states_[edge].position);
      states_[edge].position += centre - std::exchange(centres_[edge], centre);
    }
    meter.spend(3 * cycles_.literals().size() + 15 * prices_.size() + 2 * states_.size());
  }
  for (double& mean : means_) mean /= sweeps;
}

// Each price in turn becomes the best that the others allow.
std::vector<double> Relaxation::polished_prices(const SignedGraph& graph, Meter& meter) const {
  std::vector<double> prices = means_, reduced;
  for (const Edge& edge : graph.edges) reduced.push_back(static_cast<double>(edge.cost));
  for (int cycle = 0; cycle < cycles_.size(); ++cycle)
    for (Lit literal : cycles_[cycle]) reduced[var_of(literal)] -= sign_of(literal) * prices[cycle];
  for (int pass = 0; pass < kPolishingPasses; ++pass) {
    for (int cycle = 0; cycle < cycles_.size(); ++cycle) {
      double least = HUGE_VAL, second = HUGE_VAL;
      for (Lit literal : cycles_[cycle]) {
        const double room = sign_of(literal) * reduced[var_of(literal)];
        second = std::min(second, std::max(least, room));
        least = std::min(least, room);
      }
      const double change = std::max((least + second) / 2, -prices[cycle]);
      prices[cycle] += change;
      for (Lit literal : cycles_[cycle]) reduced[var_of(literal)] -= sign_of(literal) * change;
    }
    meter.spend(4 * cycles_.literals().size() + 15 * prices.size() + 3 * reduced.size());
  }
  return prices;
}

// With each price at most the costs' sum, and fewer than 2^26 literals, no sum overflows.
Certificate Relaxation::certify(const SignedGraph& graph, Meter& meter) const {
  const std::vector<double> prices = polished_prices(graph, meter);
  Wide total = 1 + magnitude(graph.constant);
  for (const Edge& edge : graph.edges) total += magnitude(edge.cost);
  const int bits = std::min(kMostCostBits + 2 - top_bit(total), 30);
  const Wide one = Wide{1} << bits;
  Certificate certificate{bits, graph.constant * one, {}, std::vector<Wide>(prices.size())};
  std::vector<Wide>& reduced = certificate.reduced;
  reduced.reserve(graph.edges.size());
  for (const Edge& edge : graph.edges) reduced.push_back(edge.cost * one);
  const auto most = static_cast<double>(total), scale = static_cast<double>(one);
  for (int cycle = 0; cycle < cycles_.size(); ++cycle) {
    meter.spend(25 + 4 * cycles_[cycle].size());
    if (!(prices[cycle] > 0)) continue;
    const auto price = static_cast<Wide>(std::min(prices[cycle], most) * scale);
    certificate.prices[cycle] = price;
    int share = 1;
    for (Lit literal : cycles_[cycle]) {
      reduced[var_of(literal)] -= is_positive(literal) ? price : -price;
      share -= !is_positive(literal);
    }
    certificate.bound += share * price;
  }
  for (Wide cost : reduced) certificate.bound += std::min<Wide>(cost, 0);
  meter.spend(10 * reduced.size());
  return certificate;
}

}  // namespace maxdpll::odd_cycle
