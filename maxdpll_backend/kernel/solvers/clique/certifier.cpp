#include "solvers/clique/certifier.hpp"

#include <random>

namespace maxdpll::clique {

using proof::Id;

constexpr std::uint64_t kKeyOfColour = 0x9E3779B97F4A7C15;

template <class W>
Certifier<W>::Certifier(proof::Path& own_path, const Graph<W>& graph, const BitMatrix& neighbours,
                        const Palette<W>& palette)
    : path(own_path),
      proof_(own_path.proof),
      graph_(graph),
      neighbours_(neighbours),
      palette_(palette),
      stars_(graph.size()),
      keys_(graph.size()),
      kept_(params::proof::kFirstKeptColours) {
  std::generate(keys_.begin(), keys_.end(), std::mt19937_64());
}

template <class W>
template <class Derive>
Id Certifier<W>::kept(std::uint64_t key, Derive derive) {
  if (const std::size_t half = kept_.size();
      2 * derived_ > half && half < params::proof::kMostKeptColours) {
    kept_.resize(2 * half);
    for (std::size_t at = 0; at < half; ++at)
      if (kept_[at].first & half) std::swap(kept_[at], kept_[at + half]);
  }
  auto& [owner, constraint] = kept_[key & (kept_.size() - 1)];
  if (std::exchange(owner, key) == key) return constraint;
  ++derived_;
  displaced_.push_back(std::exchange(constraint, derive()));
  return constraint;
}

template <class W>
void Certifier<W>::start(const Remainder<W>& left) {
  path.has_all_hints = !graph_.has_sides();
  std::vector<Lit> decided(graph_.size(), kNoLit);
  for (int vertex = 0; vertex < graph_.size(); ++vertex)
    if (graph_.weight(vertex) > 0) decided[vertex] = negated(graph_.choosing(vertex));
  for (int vertex : left.open) decided[vertex] = kNoLit;
  for (int vertex : left.chosen) decided[vertex] = graph_.choosing(vertex);
  decided.erase(std::remove(decided.begin(), decided.end(), kNoLit), decided.end());
  path.hint(proof_.units(decided));
}

template <class W>
Id Certifier<W>::star_of(int vertex) {
  if (stars_[vertex] != 0) return stars_[vertex];
  std::vector<Lit> others;
  for_each_member(neighbours_[vertex], neighbours_.words(),
                  [&](int other) { others.push_back(graph_.choosing(other)); });
  return stars_[vertex] = proof_.star(graph_.choosing(vertex), others);
}

template <class W>
Id Certifier<W>::at_most_one(const Subgraph<W>& part, Span<int> members) {
  literals_.clear();
  hints_.clear();
  for (int member : members) {
    literals_.push_back(graph_.choosing(part.vertices[member]));
    hints_.push_back(star_of(part.vertices[member]));
  }
  return proof_.at_most_one(literals_, proof::Hints(hints_));
}

// That the vertex is not chosen, or one of the colours is not met. If it were otherwise, the
// at-most-ones of the others would force each colour to be met.
template <class W>
Id Certifier<W>::conflict(const Subgraph<W>& part, int vertex, Span<int> core) {
  hints_.assign(1, star_of(part.vertices[vertex]));
  literals_.assign(1, negated(graph_.choosing(part.vertices[vertex])));
  alive_.assign(part.words(), ~Word{0});
  subtract(alive_.data(), part.neighbours[vertex], part.words());
  for (auto colour = core.end(); colour-- != core.begin();) {
    int unit = -1;
    for (int member : members_of(*colour)) {
      literals_.push_back(negated(graph_.choosing(part.vertices[member])));
      if (has(alive_.data(), member)) unit = member;
    }
    hints_.push_back(0);  // for the colour's own constraint
    hints_.push_back(unit < 0 ? 0 : star_of(part.vertices[unit]));
    if (unit >= 0) subtract(alive_.data(), part.neighbours[unit], part.words());
  }
  proof_.out << "pbc";
  proof_.write_terms(literals_);
  const Id negation = proof_.assume_less_than(count_of(literals_) - count_of(core));
  const auto without = [&](const int* spared) {
    if (spared && core.size() == 1) return negation;
    proof::Sum sum(proof_.out);
    sum.add(negation);
    for (const int& colour : core)
      if (&colour != spared) sum.add(colours_[colour].at_most_one);
    return sum.finish();
  };
  for (std::size_t at = 0; at < core.size(); ++at)
    if (const int* colour = core.end() - 1 - at; colours_[*colour].at_most_one != 0)
      hints_[1 + 2 * at] = without(colour);
  hints_.insert(hints_.begin(), without(nullptr));
  return proof_.qed(proof::Hints(hints_));
}

template <class W>
void Certifier<W>::list_colours(const Subgraph<W>& part, const Word* candidates,
                                const Word* branches) {
  const int words = part.words();
  alive_.assign(candidates, candidates + words);
  subtract(alive_.data(), branches, words);
  colours_.resize(palette_.colours);
  int end = 0;
  for (int colour = 0; colour < palette_.colours; ++colour) {
    if (end + part.size() > count_of(members_)) members_.resize(end + 2 * part.size());
    const int first = end;
    int* const members = members_.data();
    std::uint64_t key = 0;
    for_each_common(&palette_.members[colour * words], alive_.data(), words, [&](int member) {
      members[end++] = member;
      key += keys_[part.vertices[member]];
    });
    colours_[colour] = {first, end, 0, palette_.prices[colour], key};
    prefetch(key);
  }
}

template <class W>
void Certifier<W>::list_conflicts(const Subgraph<W>& part) {
  conflicts_.clear();
  const int* first = palette_.cores.data();
  for (const auto& [vertex, end, amount] : palette_.receipts) {
    const Span<int> core(std::exchange(first, palette_.cores.data() + end),
                         palette_.cores.data() + end);
    // Where all of a colour have become branches, the others' at-most-ones are enough.
    const auto is_empty = [&](int colour) { return members_of(colour).empty(); };
    if (std::any_of(core.begin(), core.end(), is_empty)) {
      for (int colour : core) colours_[colour].weight += amount;
      continue;
    }
    std::uint64_t key = keys_[part.vertices[vertex]] + core.size() * kKeyOfColour;
    for (int colour : core) key += colours_[colour].key;
    conflicts_.push_back({vertex, core, amount, key});
    prefetch(key);
  }
}

template <class W>
Id Certifier<W>::add_up(const Subgraph<W>& part, const Word* candidates, const Word* branches,
                        Id more) {
  list_colours(part, candidates, branches);
  list_conflicts(part);
  for (int colour = 0; colour < palette_.colours; ++colour)
    if (Colour& each = colours_[colour]; each.end - each.first > 1)
      each.at_most_one = kept(each.key, [&] { return at_most_one(part, members_of(colour)); });
  for (Conflict& each : conflicts_)
    each.inequality = kept(each.key, [&] { return conflict(part, each.vertex, each.core); });
  proof::Sum sum(proof_.out);
  for (const Colour& colour : colours_) sum.add(colour.at_most_one, colour.weight);
  for (const Conflict& each : conflicts_) sum.add(each.inequality, each.weight);
  sum.add(more);
  const Id total = path.keep(sum.finish());
  proof_.erase(displaced_);
  displaced_.clear();
  return total;
}

template class Certifier<Narrow>;
template class Certifier<Wide>;

}  // namespace maxdpll::clique
