// Each vertex counts the joined pairs among its neighbours, so its fill is never recounted.
#include "solvers/bucket_elimination/min_fill.hpp"

#include "params/bucket_elimination.hpp"

namespace maxdpll::bucket_elimination {
namespace {

std::uint64_t edge_of(Var a, Var b) {
  return static_cast<std::uint64_t>(std::max(a, b)) << 32 | std::min(a, b);
}

}  // namespace

MinFill::MinFill(const Structure& structure, Ordering sweep, Meter& meter)
    : structure_(structure),
      meter_(meter),
      sweep_(std::move(sweep)),
      position_(positions_in(sweep_)),
      edges_(1024) {
  vertices_.reserve(structure.variables);
  for (Var variable = 0; variable < structure.variables; ++variable) {
    vertices_.emplace_back();
    note_change(variable);
    meter_.spend(30);
  }
}

bool MinFill::step() {
  if (clauses_read_ < structure_.clauses.size()) {
    if (edge_count_ > kWidest * vertices_.size()) return false;
    const Span<Lit> clause = structure_.clauses[clauses_read_++];
    for (std::size_t i = 0; i < clause.size(); ++i)
      for (std::size_t j = 0; j < i; ++j) join(var_of(clause[i]), var_of(clause[j]));
    return true;
  }
  requeue_changed();
  if (queue_.empty()) return false;
  const auto [fill, position] = queue_.top();
  queue_.pop();
  meter_.spend(80);
  const Vertex& vertex = vertices_[sweep_[position]];
  if (!vertex.is_eliminated && vertex.queued_fill == fill) eliminate(sweep_[position]);
  return true;
}

Ordering MinFill::order() const {
  Ordering order = eliminated_;
  for (Var variable : sweep_)
    if (!vertices_[variable].is_eliminated) order.push_back(variable);
  return order;
}

std::uint64_t& MinFill::slot_of(std::uint64_t edge) {
  for (std::uint64_t hash = edge * 0x9E3779B97F4A7C15ULL >> 30;; ++hash) {
    std::uint64_t& slot = edges_[hash & (edges_.size() - 1)];
    if (slot == edge || slot == 0) return slot;
  }
}

void MinFill::grow_edges() {
  const std::vector<std::uint64_t> old = std::exchange(edges_, {});
  edges_.reserve(2 * old.size());
  while (edges_.size() < 2 * old.size()) {
    edges_.resize(edges_.size() + 1024);
    meter_.spend(4000);
  }
  for (std::uint64_t edge : old) {
    if (edge != 0) slot_of(edge) = edge;
    meter_.spend(10);
  }
}

const std::vector<Var>& MinFill::neighbours_of(Var variable) {
  std::vector<Var>& list = vertices_[variable].neighbours;
  if (count_of(list) != vertices_[variable].degree) {
    const auto is_gone = [&](Var other) { return vertices_[other].is_eliminated; };
    list.erase(std::remove_if(list.begin(), list.end(), is_gone), list.end());
  }
  return list;
}

void MinFill::join(Var a, Var b) {
  meter_.spend(15);
  std::uint64_t& slot = slot_of(edge_of(a, b));
  if (slot != 0) return;
  slot = edge_of(a, b);
  if (2 * ++edge_count_ > edges_.size()) grow_edges();

  if (vertices_[a].degree > vertices_[b].degree) std::swap(a, b);
  int shared = 0;
  for (Var other : neighbours_of(a)) {
    if (slot_of(edge_of(b, other)) == 0) continue;
    ++shared;
    ++vertices_[other].joined_pairs;
    note_change(other);
  }
  meter_.spend(80 + 20 * vertices_[a].degree);
  for (const auto& [end, other] : {std::pair(a, b), std::pair(b, a)}) {
    vertices_[end].neighbours.push_back(other);
    ++vertices_[end].degree;
    vertices_[end].joined_pairs += shared;
  }
}

void MinFill::note_change(Var variable) {
  if (!std::exchange(vertices_[variable].is_changed, true)) changed_.push_back(variable);
}

void MinFill::requeue_changed() {
  for (Var variable : changed_) {
    Vertex& vertex = vertices_[variable];
    vertex.is_changed = false;
    int fill = -1;
    if (!vertex.is_eliminated && vertex.degree <= kWidest)
      fill = vertex.degree * (vertex.degree - 1) / 2 - static_cast<int>(vertex.joined_pairs);
    if (std::exchange(vertex.queued_fill, fill) != fill && fill >= 0)
      queue_.emplace(fill, position_[variable]);
    meter_.spend(30);
  }
  changed_.clear();
}

void MinFill::eliminate(Var variable) {
  const std::vector<Var> around = neighbours_of(variable);
  for (std::size_t i = 0; i < around.size(); ++i)
    for (std::size_t j = 0; j < i; ++j) join(around[i], around[j]);
  for (Var other : around) {
    --vertices_[other].degree;
    vertices_[other].joined_pairs -= count_of(around) - 1;
    note_change(other);
  }
  vertices_[variable].is_eliminated = true;
  vertices_[variable].neighbours = std::vector<Var>();
  eliminated_.push_back(variable);
  cells_ += 1 << around.size();
  meter_.spend(100);
}

}  // namespace maxdpll::bucket_elimination
