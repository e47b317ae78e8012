#include "solvers/odd_cycle/differences.hpp"

namespace maxdpll::odd_cycle {
namespace {

Lit in_formula(Lit point) { return point - 2; }

// Which of a pair's clauses is for the case that both points are true.
int case_of(Lit a, Lit b) { return 2 * (std::min(a, b) & 1) + (std::max(a, b) & 1); }

}  // namespace

void Differences::open_level() {
  // A build with checks keeps few, so that small tests forget some too.
  if (pairs_.size() >
      2 * live_pairs_ + params::proof::kMostIdleDifferences / (kChecks ? 4096 : 1)) {
    std::vector<proof::Id> unused;
    for (auto each = pairs_.begin(); each != pairs_.end();) {
      const bool stays = levels_.is_live(each->second.use);
      for (int which = 0; which < 4 && !stays; ++which)
        unused.push_back(each->second.first_clause + which);
      each = stays ? std::next(each) : pairs_.erase(each);
    }
    std::sort(unused.begin(), unused.end());
    proof_.erase(unused);
    live_pairs_ = pairs_.size();
  }
  levels_.open();
}

Differences::Pair Differences::define(Var low, Var high) {
  const Pair pair{proof_.out.new_variable(), proof_.out.last() + 1, {}};
  for (Lit a : {2 * low, 2 * low + 1}) {
    for (Lit b : {2 * high, 2 * high + 1}) {
      const bool differ = is_positive(a) != is_positive(b);
      const Lit clause[] = {literal_of(pair.variable, differ), in_formula(negated(a)),
                            in_formula(negated(b))};
      proof_.out << "red";
      proof_.write_terms({clause, clause + 3});
      ((proof_.out << ">= 1 :").variable(pair.variable) << (differ ? "-> 1" : "-> 0")).end();
    }
  }
  return pair;
}

const Differences::Pair& Differences::pair_of(Lit a, Lit b) {
  const Var low = var_of(std::min(a, b)), high = var_of(std::max(a, b));
  const auto [found, is_new] = pairs_.try_emplace(std::uint64_t(low) << 32 | high);
  if (is_new) found->second = define(low, high);
  levels_.renew(found->second.use);
  return found->second;
}

Lit Differences::literal(Lit a, Lit b) {
  if (a > b) std::swap(a, b);
  if (var_of(a) == 0) return in_formula(negated(b) ^ a);
  return literal_of(pair_of(a, b).variable, is_positive(a) == is_positive(b));
}

proof::Id Differences::implication(Lit a, Lit b) {
  return pair_of(a, b).first_clause + case_of(a, negated(b));
}

// The implications lead from the first point to its negation, and their mirror images lead back.
// From node 0, one way is enough.
void Differences::note_cycle(std::vector<Lit>& points, Wide factor) {
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (points.back() == negated(points[0])) points.pop_back();
  if (points.size() < 3 || factor == 0) return;
  const auto least = std::min_element(points.begin(), points.end());
  const bool needs_mirror = var_of(*least) != 0;
  if (needs_mirror) {
    points.push_back(negated(points[0]));
  } else {
    const Lit flip = *least;
    for (auto point = points.begin(); point != points.end(); ++point)
      *point ^= flip ^ (point < least);
    std::rotate(points.begin(), least, points.end());
  }
  for (std::size_t at = needs_mirror ? 1 : 2; at < points.size(); ++at) {
    const proof::Id first = pair_of(points[at - 1], points[at]).first_clause;
    const int which = case_of(points[at - 1], negated(points[at]));
    steps_.emplace_back(first + which, first + 3 - which);
  }
  cycles_.push_back({steps_.size(), needs_mirror, factor});
}

void Differences::add_cycles(proof::Sum& sum) {
  std::size_t first = 0;
  for (const auto& [end, needs_mirror, factor] : cycles_) {
    proof::Writer& out = sum.begin_term().id(steps_[first].first);
    for (std::size_t at = first + 1; at < end; ++at) out.id(steps_[at].first) << "+";
    if (needs_mirror) {
      (out << "s").id(steps_[first].second);
      for (std::size_t at = first + 1; at < end; ++at) out.id(steps_[at].second) << "+";
      out << "s + s";
    }
    sum.end_term(factor);
    first = end;
  }
  steps_.clear();
  cycles_.clear();
}

}  // namespace maxdpll::odd_cycle
