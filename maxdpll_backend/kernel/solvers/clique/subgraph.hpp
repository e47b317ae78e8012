// Part of a graph, renumbered so that its bitsets are short and greedy colouring does well.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>

#include "params/clique.hpp"
#include "solvers/clique/partition.hpp"
#include "util/simd.hpp"

namespace maxdpll::clique {

template <class W>
struct Subgraph {
  std::vector<int> vertices;  // as the whole graph numbers them
  std::vector<W> weights;
  BitMatrix neighbours;
  bool is_uniform = false;      // all weights are equal
  bool is_sparse = false;       // so that looking for simplicial vertices pays
  bool is_thin = false;         // so that degrees soon differ from those that the order was made by
  bool is_dense = false;        // so that unit propagation does not pay
  bool is_partitioned = false;  // its order keeps cliques together, and its parts inherit that

  int size() const { return count_of(vertices); }
  int words() const { return neighbours.words(); }
};

template <class W>
class SubgraphBuilder {
 public:
  explicit SubgraphBuilder(Meter& meter) : meter_(meter) {}

  // The part of `whole` that has these members.
  void build(const Subgraph<W>& whole, const Word* members, Subgraph<W>& part) {
    order_.clear();
    for_each_member(members, whole.words(), [&](int vertex) { order_.push_back(vertex); });
    with_vectors<32>([&](auto) {
      if (!whole.is_partitioned) order_by_degeneracy(whole, members);
      renumber(whole, members, part);
    });
    part.is_partitioned = whole.is_partitioned;
  }

  // A graph that is made of large cliques, as a constraint problem's is, does better in an order
  // that keeps each together. Greedy colouring then finds them again at every node.
  void prefer_partition(Subgraph<W>& graph) {
    if (!graph.is_uniform || graph.size() > kMostPartitioned) return;
    Bits all;
    fill_first(all, graph.size(), graph.words());
    const Partition greedy(graph.neighbours, all, false, meter_),
        careful(graph.neighbours, all, true, meter_);
    if (4 * careful.cliques().size() > kPartitionQuarters * greedy.cliques().size()) return;
    order_ = careful.cliques().literals();
    const Subgraph<W> before = graph;
    renumber(before, all.data(), graph);
    graph.is_partitioned = true;
  }

 private:
  void renumber(const Subgraph<W>& whole, const Word* members, Subgraph<W>& part) {
    const int size = count_of(order_), words = whole.words();
    part.vertices.resize(size);
    part.weights.resize(size);
    part.neighbours.reset(size, std::max(words_for(size), 1));
    places_.resize(whole.size());
    for (int place = 0; place < size; ++place) places_[order_[place]] = place;
    std::int64_t degrees = 0;
    for (int place = 0; place < size; ++place) {
      const int vertex = order_[place];
      part.vertices[place] = whole.vertices[vertex];
      part.weights[place] = whole.weights[vertex];
      Word* row = part.neighbours[place];
      int degree = 0;
      for_each_common(whole.neighbours[vertex], members, words, [&](int other) {
        insert(row, places_[other]);
        ++degree;
      });
      degrees += degree;
      meter_.spend(20 + 4 * words + 3 * degree);
    }
    const auto& weights = part.weights;
    part.is_uniform = size > 0 && std::equal(weights.begin() + 1, weights.end(), weights.begin());
    part.is_dense = degrees > (part.is_uniform ? kDenseIfUniform : kDenseIfWeighted) * size * size;
    part.is_thin = degrees <= kThinDensity * size * size;
    part.is_sparse = degrees <= kSparseDegree * size;
  }

  // The last vertex has the most weight against it, and so on for the rest. Of two that are close,
  // the heavier goes later.
  void order_by_degeneracy(const Subgraph<W>& whole, const Word* members) {
    const int words = whole.words();
    left_.assign(members, members + words);
    const int size = count_of(order_);
    places_.resize(whole.size());
    against_.resize(size);
    scale_.resize(size);
    own_.resize(whole.size());
    for (int vertex : order_)
      own_[vertex] = whole.is_uniform ? 1 : static_cast<float>(whole.weights[vertex]);
    for (int place = 0; place < size; ++place) {
      const int vertex = order_[place];
      float sum = 0;
      const int degree = count_common(whole.neighbours[vertex], members, words);
      if (!whole.is_uniform)
        for_each_common(whole.neighbours[vertex], members, words,
                        [&](int other) { sum += own_[other]; });
      against_[place] = whole.is_uniform ? static_cast<float>(degree) : sum;
      scale_[place] = whole.is_uniform ? 1 : std::sqrt(std::sqrt(std::sqrt(own_[vertex])));
      places_[vertex] = place;
      meter_.spend(20 + 8 * words + (whole.is_uniform ? 2 : 4) * degree);
    }
    for (int last = size - 1; last > 0; --last) {
      // A float's bits sort as it does. With the place in the lowest, this loop is vectorised.
      std::int32_t most = 0;
      for (int place = 0; place <= last; ++place) {
        const float key = against_[place] * scale_[place];
        std::int32_t bits = 0;
        std::memcpy(&bits, &key, sizeof key);
        most = std::max(most, (bits & -kMostColouredVertices) | place);
      }
      const int worst = most % kMostColouredVertices, vertex = order_[worst];
      std::swap(order_[worst], order_[last]);
      against_[worst] = against_[last];
      scale_[worst] = scale_[last];
      places_[order_[worst]] = worst;
      erase(left_.data(), vertex);
      for_each_common(whole.neighbours[vertex], left_.data(), words,
                      [&](int other) { against_[places_[other]] -= own_[vertex]; });
      meter_.spend(20 + last / 4);
    }
  }

  Meter& meter_;
  std::vector<int> order_, places_;     // each is the other's inverse
  std::vector<float> own_;              // by vertex: its weight
  std::vector<float> against_, scale_;  // by place: its neighbours' weight, and a tie-breaker
  Bits left_;
};

}  // namespace maxdpll::clique
