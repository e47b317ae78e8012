// Eliminating variables fills a graph just as factorising a sparse matrix does. So the tree of
// steps is Liu's elimination tree, and their widths are the column counts of Gilbert, Ng and
// Peyton.
#include "solvers/bucket_elimination/plan.hpp"

#include <numeric>

#include "params/bucket_elimination.hpp"

namespace maxdpll::bucket_elimination {
namespace {

// Stops growing far past the limits, so that sums stay finite.
double cells_of(int width) { return static_cast<double>(std::int64_t{1} << std::min(width, 62)); }

class Forest {
 public:
  explicit Forest(int size) : up_(size) { std::iota(up_.begin(), up_.end(), 0); }
  void attach(int root, int parent) { up_[root] = parent; }
  int root_of(int node) {
    while (up_[node] != node) node = up_[node] = up_[up_[node]];
    return node;
  }

 private:
  std::vector<int> up_;
};

std::vector<int> elimination_tree(const Ordering& order, const Structure& structure, Meter& meter) {
  std::vector<int> parent(order.size(), -1), last_step(structure.clauses.size(), -1);
  Forest forest(count_of(order));
  for (int step = 0; step < count_of(order); ++step) {
    meter.spend(10);
    structure.for_each_clause(order[step], [&](int clause) {
      meter.spend(10);
      const int earlier = std::exchange(last_step[clause], step);
      if (earlier < 0) return;
      if (const int root = forest.root_of(earlier); root != step) {
        parent[root] = step;
        forest.attach(root, step);
      }
    });
  }
  return parent;
}

// The same tree, and so the same tables, with the steps of each subtree next to each other.
Plan in_postorder(const Ordering& order, const std::vector<int>& parent, Meter& meter) {
  const int steps = count_of(order);
  std::vector<int> size(steps, 1), moved(steps), unused_end(steps);
  for (int step = 0; step < steps; ++step)
    if (parent[step] >= 0) size[parent[step]] += size[step];
  Plan plan{Ordering(steps), std::vector<int>(steps)};
  int roots_end = steps;
  for (int step = steps - 1; step >= 0; --step) {
    int& end = parent[step] < 0 ? roots_end : unused_end[parent[step]];
    moved[step] = unused_end[step] = end - 1;
    end -= size[step];
    plan.order[moved[step]] = order[step];
    plan.parent[moved[step]] = parent[step] < 0 ? -1 : moved[parent[step]];
    meter.spend(15);
  }
  return plan;
}

}  // namespace

double step_ticks(int width, int tables_read, int cell_bytes) {
  return 150 + tables_read * 50 + cells_of(width) * (2 + 2 * tables_read) * cell_bytes / 8;
}

double clause_ticks(int width, int length) {
  // A clause with at most one other variable is added to one block only. See Bucket.
  const double cells = cells_of(length <= 2 ? std::min(width, kBlockBits) : width);
  return 30 + 2 * cells / cells_of(length - 1) + 3 * cells_of(width) / cells_of(kBlockBits);
}

std::vector<int> positions_in(const Ordering& order) {
  std::vector<int> position(order.size());
  for (int step = 0; step < count_of(order); ++step) position[order[step]] = step;
  return position;
}

Buckets clauses_by_step(const ClauseList& clauses, const std::vector<int>& position, Meter& meter) {
  Buckets buckets(count_of(position), clauses.size());
  for (int clause = 0; clause < clauses.size(); ++clause) {
    int first = count_of(position);
    for (Lit literal : clauses[clause]) first = std::min(first, position[var_of(literal)]);
    buckets.add(first, clause);
    meter.spend(5 * clauses[clause].size());
  }
  return buckets;
}

Plan plan_along(const Ordering& order, const Structure& structure, int cell_bytes, Meter& meter) {
  Plan plan = in_postorder(order, elimination_tree(order, structure, meter), meter);
  const int steps = count_of(order);
  const std::vector<int> position = positions_in(plan.order);
  const Buckets buckets = clauses_by_step(structure.clauses, position, meter);

  // A variable is in the tables on the paths from its clauses' steps up to its own. It counts 1
  // where a path starts, and -1 where two meet or the last ends; a width is a subtree's sum.
  std::vector<int> width(steps), last_start(steps, -1), tables_read(steps);
  std::vector<double> cells_read(steps);
  Forest finished(steps);
  double cells_in_use = 0, scope_bytes = 0;
  for (int step = 0; step < steps; ++step) {
    buckets.for_each(step, [&](int clause) {
      for (Lit literal : structure.clauses[clause]) {
        const int later = position[var_of(literal)];
        if (later == step) continue;
        const int previous = std::exchange(last_start[later], step);
        ++width[step];
        --width[previous < 0 ? later : finished.root_of(previous)];
      }
      meter.spend(15 * structure.clauses[clause].size());
    });
    buckets.for_each(step, [&](int clause) {
      plan.ticks += clause_ticks(width[step], count_of(structure.clauses[clause]));
    });
    const double cells = cells_of(width[step]);
    plan.width = std::max(plan.width, width[step]);
    plan.ticks += step_ticks(width[step], tables_read[step], cell_bytes);
    plan.decision_words += std::max(1.0, cells / 64);
    plan.cells = std::max(plan.cells, cells_in_use + cells);
    scope_bytes += sizeof(int) * width[step];
    cells_in_use -= cells_read[step];
    if (const int parent = plan.parent[step]; parent >= 0) {
      cells_in_use += cells;
      cells_read[parent] += cells;
      width[parent] += width[step];
      ++tables_read[parent];
      finished.attach(step, parent);
    }
    meter.spend(20);
  }
  plan.bytes = plan.cells * cell_bytes + plan.decision_words * 8 + scope_bytes;
  // The system clears each page when it is first touched.
  plan.ticks += plan.bytes / 2;
  return plan;
}

}  // namespace maxdpll::bucket_elimination
