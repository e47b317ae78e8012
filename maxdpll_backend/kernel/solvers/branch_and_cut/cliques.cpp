#include "solvers/branch_and_cut/cliques.hpp"

#include <algorithm>
#include <functional>

#include "params/branch_and_cut.hpp"
#include "util/simd.hpp"

namespace maxdpll::branch_and_cut {

void CliqueFinder::add_violated(const std::vector<double>& point, const Propagation& assignment,
                                std::vector<Constraint>& found) {
  load_support(point, assignment);
  is_covered_.assign(conflicts_.size(), 0);
  for (int start = 0; start < count_of(support_); ++start) {
    if (is_covered_[support_[start].second]) continue;
    std::copy_n(adjacent_[start], adjacent_.words(), fitting_[0]);
    path_.assign(1, start);
    best_.clear();
    best_value_ = 1 + least_violation_;
    tries_left_ = kCliqueTries;
    search(0, support_[start].first);
    if (best_.empty()) continue;
    with_vectors<32>([&](auto) { extend(); });
    std::sort(clique_.begin(), clique_.end());
    found.push_back(Constraint::implied_by(Row::counting(clique_, 1)));
  }
}

void CliqueFinder::load_support(const std::vector<double>& point, const Propagation& assignment) {
  support_.clear();
  free_.assign(conflicts_.words(), 0);
  for (int vertex = 0; vertex < conflicts_.size(); ++vertex) {
    const Lit literal = conflicts_.literal(vertex);
    if (!assignment.is_free(var_of(literal))) continue;
    insert(free_.data(), vertex);
    const double value = is_positive(literal) ? point[var_of(literal)] : 1 - point[var_of(literal)];
    if (value > kLeastCliqueValue) support_.emplace_back(value, vertex);
  }
  std::sort(support_.begin(), support_.end(), std::greater<>());
  const int size = count_of(support_), words = conflicts_.words();
  adjacent_.reset(size, words_for(size));
  fitting_.reset(kDeepestClique + 1, words_for(size));
  in_support_.assign(words, 0);
  place_of_.resize(words * 64);
  for (int place = 0; place < size; ++place) {
    insert(in_support_.data(), support_[place].second);
    place_of_[support_[place].second] = place;
  }
  meter_.spend(4 * conflicts_.size() + 60 * size);
  for (int place = 0; place < size; ++place) {
    Ticks ticks = 5 * words;
    for_each_common(conflicts_.neighbours(support_[place].second), in_support_.data(), words,
                    [&](int other) {
                      insert(adjacent_[place], place_of_[other]);
                      ticks += 3;
                    });
    meter_.spend(ticks);
  }
}

// Depth first, largest value first, giving up after a few dead ends.
void CliqueFinder::search(int depth, double value) {
  const int words = adjacent_.words();
  Word* const fitting = fitting_[depth];
  double rest = 0;
  Ticks ticks = 20 + 4 * words;
  for_each_member(fitting, words, [&](int place) {
    rest += support_[place].first;
    ticks += 2;
  });
  meter_.spend(ticks);
  if (rest == 0 || depth == kDeepestClique) {
    if (value > best_value_) {
      best_value_ = value;
      best_ = path_;
    }
    return;
  }
  for (int place; value + rest > best_value_ && (place = first_member(fitting, words)) >= 0;) {
    erase(fitting, place);
    for (int i = 0; i < words; ++i) fitting_[depth + 1][i] = fitting[i] & adjacent_[place][i];
    path_.push_back(place);
    search(depth + 1, value + support_[place].first);
    path_.pop_back();
    rest -= support_[place].first;
    if (--tries_left_ < 0) return;
  }
}

// Grows the best path greedily to a maximal clique, with free literals of any value.
void CliqueFinder::extend() {
  const int words = conflicts_.words();
  common_ = free_;
  clique_.clear();
  Word* const common = common_.data();
  const auto add = [&](int vertex) {
    clique_.push_back(conflicts_.literal(vertex));
    // A variable may come only once in a row.
    if (const int opposite = conflicts_.vertex(negated(clique_.back()));
        opposite != Conflicts::kNoVertex)
      erase(common, opposite);
    is_covered_[vertex] = 1;
    intersect(common, conflicts_.neighbours(vertex), words);
    meter_.spend(10 + words / 2);
  };
  for (int place : best_) add(support_[place].second);
  ranked_.clear();
  for_each_member(common, words, [&](int vertex) {
    ranked_.emplace_back(count_common(conflicts_.neighbours(vertex), common, words), vertex);
    meter_.spend(50 + words);
  });
  std::sort(ranked_.begin(), ranked_.end(), std::greater<>());
  for (const auto& [rank, vertex] : ranked_)
    if (has(common, vertex)) add(vertex);
}

}  // namespace maxdpll::branch_and_cut
