// Which variables to free.
#pragma once

#include <cmath>

#include "params/lns.hpp"
#include "solvers/lns/incumbent.hpp"

namespace maxdpll::lns {

using namespace params::lns;

enum Kind {
  kBall,    // all that share a constraint, breadth first
  kTight,   // the same, through constraints that have no room
  kChains,  // a flip, and the repairs that follow from it
  kBlocks,  // runs of variables that were numbered together
  kRows,    // whole rows that look alike
  kKinds,
};

template <class W>
class Neighbourhoods {
 public:
  Neighbourhoods(const Constraints<W>& constraints, Random& random, Meter& meter)
      : constraints_(constraints),
        variables_(constraints.formula.variables),
        random_(random),
        meter_(meter),
        free_(variables_),
        flipped_(variables_),
        read_(constraints.size) {}

  // About `size` of them, which is at most all. The incumbent is left as it was.
  std::vector<Var> choose(Kind kind, int size, Incumbent<W>& incumbent) {
    incumbent_ = &incumbent;
    size_ = size;
    free_.clear();
    read_.clear();
    if (kind == kChains) free_chains();
    if (kind == kBlocks) free_blocks();
    if (kind == kRows) free_rows();
    grow(kind);
    std::vector<Var> chosen = free_.items();
    std::sort(chosen.begin(), chosen.end());
    meter_.spend(40 * chosen.size());
    return chosen;
  }

 private:
  int count() const { return count_of(free_.items()); }
  bool is_full() const { return count() >= size_; }

  template <class Items>
  auto any_of(const Items& items) {
    return items[random_.below(count_of(items))];
  }

  Var seed() {
    meter_.spend(30);
    if (incumbent_->broken_soft.empty() || random_.below(kSeedsPerRandomOne) == 0)
      return random_.below(variables_);
    return var_of(any_of(constraints_.literals(incumbent_->broken_soft.sample(random_))));
  }

  // Visits its literals from a random place on, until told to stop.
  template <class Visit>
  void scan(int constraint, Visit visit) {
    const Span<Lit> literals = constraints_.literals(constraint);
    const int length = count_of(literals), most = std::min(length, kScannedPerVariable * size_);
    const int start = random_.below(length);
    int step = 0;
    while (step < most && visit(literals[(start + step) % length])) ++step;
    meter_.spend(15 + 4 * step);
  }

  // The one literal that a clause rests on, or the few that fill a row, come first.
  void free_members(int constraint, bool only_remedies) {
    if (read_.contains(constraint)) return;
    read_.insert(constraint);
    int room = std::max<int>(2, size_ * kRoomPerConstraint);
    const bool is_clause = constraints_.is_clause(constraint);
    if (!(is_clause && only_remedies))
      scan(constraint, [&](Lit literal) {
        if (holds(incumbent_->values(), literal)) free_.insert(var_of(literal)), --room;
        return room > 0;
      });
    if (room <= 0 || (!is_clause && only_remedies)) return;
    scan(constraint, [&](Lit literal) {
      free_.insert(var_of(literal));
      return --room > 0;
    });
  }

  // Breadth first.
  void grow(Kind kind) {
    for (int next = 0; !is_full(); ++next) {
      while (next == count()) free_.insert(seed());
      const Var variable = free_.items()[next];
      const auto note = [&](int constraint) { around_.push_back(constraint); };
      around_.clear();
      if (kind == kBall) {
        for (const bool value : {true, false}) {
          const Lit literal = literal_of(variable, value);
          for (int clause : constraints_.clauses_with(literal)) note(clause);
          constraints_.for_each_row(literal, [&](int row, Wide) { note(row); });
        }
      } else {
        incumbent_->for_each_break(variable, note);
        if (kind != kRows) incumbent_->for_each_relief(variable, note);
      }
      meter_.spend(20 + around_.size());
      for (int left = count_of(around_); left > 0 && !is_full(); --left) {
        std::swap(around_[random_.below(left)], around_[left - 1]);
        free_members(around_[left - 1], kind == kRows);
      }
    }
  }

  // A variable whose flip one of the free ones might allow, or else any.
  Var neighbour() {
    for (int tries = 0; tries < kTriesForNeighbour; ++tries) {
      around_.clear();
      incumbent_->for_each_relief(any_of(free_.items()),
                                  [&](int each) { around_.push_back(each); });
      if (around_.empty()) continue;
      Var found = -1;
      const int constraint = any_of(around_);
      scan(constraint, [&](Lit literal) {
        if (!incumbent_->is_remedy(literal, constraint) && !free_.contains(var_of(literal)))
          found = var_of(literal);
        return found < 0;
      });
      if (found >= 0) return found;
    }
    return random_.below(2) ? seed() : random_.below(variables_);
  }

  // Ejection chains: a flip, and then the least harmful repair of whatever is broken.
  void free_chains() {
    for (int chains = 0; !is_full() && chains < size_; ++chains) {
      int soft = -1;
      for (Var next = count() == 0 ? seed() : neighbour(); next >= 0;) {
        incumbent_->for_each_break(next, [&](int each) {
          if (!constraints_.is_hard(each) && constraints_.literals(each).size() > 1) soft = each;
        });
        incumbent_->flip(next);
        flipped_.insert(next);
        free_.insert(next);
        if (count_of(flipped_.items()) > size_ * kLongestChain) break;
        if (!incumbent_->broken_hard.empty()) {
          next = best_remedy(incumbent_->broken_hard.sample(random_));
        } else {
          next = soft >= 0 && incumbent_->true_literals(soft) == 0 && random_.below(2)
                     ? best_remedy(soft)
                     : -1;
        }
      }
      for (Var variable : flipped_.items()) incumbent_->flip(variable);
      flipped_.clear();
    }
  }

  Var best_remedy(int constraint) {
    Var best = -1;
    double least = INFINITY;
    const double mean =
        static_cast<double>(incumbent_->cost() - constraints_.formula.constant + 1) /
        (1 + incumbent_->broken_soft.items().size());
    int tries = kRemediesCompared;
    scan(constraint, [&](Lit literal) {
      const Var variable = var_of(literal);
      if (!incumbent_->is_remedy(literal, constraint) || flipped_.contains(variable)) return true;
      double hard = random_.fraction(), soft = 0;
      incumbent_->for_each_break(variable, [&](int each) {
        if (constraints_.is_hard(each)) {
          ++hard;
        } else {
          soft += static_cast<double>(constraints_.formula.weights[each]);
        }
      });
      const double harm = hard + soft / mean;
      if (harm < least) least = harm, best = variable;
      return --tries > 0;
    });
    return best;
  }

  // Variables that were numbered together, as a person's or a machine's tend to be.
  void free_blocks() {
    const int length = 1 + size_ / (1 + random_.below(kMostBlocks));
    while (!is_full()) {
      const Var start = seed() + variables_ - random_.below(length);
      for (int step = 0; step < length && !is_full(); ++step)
        free_.insert((start + step) % variables_);
      meter_.spend(5 * length);
    }
  }

  // Whole rows that look alike, such as those of a few days or of a few depots.
  void free_rows() {
    const int first = constraints_.first_group, rows = constraints_.size - first;
    const int model = random_.below(rows);
    const std::size_t length = constraints_.literals(first + model).size();
    const bool are_adjacent = random_.below(2);
    for (int step = 0; step < kRowsTriedPerVariable * size_ && count() < size_ * kRoomForRows;
         ++step) {
      const int row =
          first + (are_adjacent || step == 0 ? (model + step) % rows : random_.below(rows));
      const std::size_t own = constraints_.literals(row).size();
      meter_.spend(15);
      if (!are_adjacent && std::max(own, length) > kAlikeLengths * std::min(own, length)) continue;
      scan(row, [&](Lit literal) {
        free_.insert(var_of(literal));
        return !is_full();
      });
    }
  }

  const Constraints<W>& constraints_;
  const int variables_;
  Random& random_;
  Meter& meter_;
  Incumbent<W>* incumbent_ = nullptr;
  int size_ = 0;
  SparseSet free_, flipped_, read_;
  std::vector<int> around_;
};

}  // namespace maxdpll::lns
