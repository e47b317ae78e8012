#include "solvers/oll/exclusions.hpp"

#include <algorithm>

#include "params/oll.hpp"
#include "solvers/oll/prober.hpp"

namespace maxdpll::oll {
namespace {

using namespace params::oll;

constexpr int kNobody = -1;

// For each soft literal, by position, those that cannot hold with it.
using Graph = std::vector<std::vector<int>>;

// Literals that cannot hold at all go to `found`, and lose their weight.
Graph probe_all(const ExclusionInput& input, std::vector<Wide>& weights, Exclusions& found,
                Meter& meter) {
  const int count = count_of(input.literals);
  Graph rivals(count);
  Prober prober(input.clauses, input.groups, input.variables, meter);
  if (!prober.start()) return rivals;
  std::vector<int> falsifies(2 * static_cast<std::size_t>(input.variables), kNobody);
  for (int at = 0; at < count; ++at) falsifies[negated(input.literals[at])] = at;

  const Ticks limit = meter.spent() + kLeastProbing + kProbingPerLiteral * prober.size();
  for (int at = 0; at < count && meter.spent() < limit; ++at) {
    if (!prober.probe(input.literals[at])) {
      found.impossible.push_back(input.literals[at]);
      weights[at] = 0;
      continue;
    }
    for (Lit literal : prober.implied())
      if (const int other = falsifies[literal]; other != kNobody) {
        rivals[at].push_back(other);
        rivals[other].push_back(at);
        meter.spend(10);
      }
  }
  std::vector<int> seen_by(count, kNobody);
  for (int at = 0; at < count; ++at) {
    const auto is_idle = [&](int other) {
      return std::exchange(seen_by[other], at) == at || weights[other] == 0;
    };
    std::vector<int>& row = rivals[at];
    meter.spend(3 * count_of(row));
    row.erase(std::remove_if(row.begin(), row.end(), is_idle), row.end());
  }
  return rivals;
}

// Covers the graph greedily with cliques. Among equal weights, those with few rivals go first.
void cover(const ExclusionInput& input, const Graph& rivals, std::vector<Wide>& weights,
           Exclusions& found, Meter& meter) {
  const auto goes_first = [&](int a, int b) {
    if (weights[a] != weights[b]) return weights[a] > weights[b];
    return std::pair(rivals[a].size(), a) < std::pair(rivals[b].size(), b);
  };
  std::vector<int> seeds;
  Ticks pairs = 0;
  for (const std::vector<int>& row : rivals) pairs += row.size();
  for (int at = 0; at < count_of(rivals); ++at)
    if (!rivals[at].empty()) seeds.push_back(at);
  std::sort(seeds.begin(), seeds.end(), goes_first);

  const Ticks limit = meter.spent() + kLeastProbing +
                      kProbingPerLiteral * input.clauses.literals().size() +
                      kCoveringPerRival * pairs;
  std::vector<int> clique, candidates, partners;
  std::vector<int> rival_of(rivals.size(), kNobody), partner_of = rival_of;
  const auto drop = [&](auto is_unfit) {
    meter.spend(5 * count_of(candidates));
    candidates.erase(std::remove_if(candidates.begin(), candidates.end(), is_unfit),
                     candidates.end());
  };
  for (int seed : seeds) {
    if (weights[seed] == 0 || meter.spent() >= limit) continue;
    // A heavy seed may serve in a clique with each partner, so no clique reads them all.
    partners.clear();
    for (int other : rivals[seed]) {
      partner_of[other] = seed;
      if (weights[other] > 0) partners.push_back(other);
    }
    const auto goes_later = [&](int a, int b) { return goes_first(b, a); };
    std::sort(partners.begin(), partners.end(), goes_later);
    meter.spend(20 * count_of(rivals[seed]));
    while (weights[seed] > 0 && !partners.empty() && meter.spent() < limit) {
      const int partner = partners.back();
      if (weights[partner] == 0) {
        partners.pop_back();
        continue;
      }
      clique = {seed, partner};
      candidates = rivals[partner];
      drop([&](int other) { return partner_of[other] != seed || weights[other] == 0; });
      while (!candidates.empty()) {
        const int next = *std::min_element(candidates.begin(), candidates.end(), goes_first);
        clique.push_back(next);
        for (int other : rivals[next]) rival_of[other] = next;
        meter.spend(count_of(rivals[next]));
        drop([&](int other) { return rival_of[other] != next; });
      }
      std::sort(clique.begin(), clique.end(), goes_first);
      const Wide lead = weights[clique[0]] - weights[clique[1]];
      for (int member : clique) {
        weights[member] = 0;
        found.sets.push_literal(input.literals[member]);
      }
      weights[clique[0]] = lead;
      found.sets.end_clause();
    }
  }
}

}  // namespace

ExclusionInput::ExclusionInput(std::size_t size)
    : keeps_long_clauses(size <= kLargestFullyProbed) {}

Exclusions find_exclusions(const ExclusionInput& input, Meter& meter) {
  Exclusions found;
  std::vector<Wide> weights = input.weights;
  const Graph rivals = probe_all(input, weights, found, meter);
  cover(input, rivals, weights, found, meter);
  return found;
}

}  // namespace maxdpll::oll
