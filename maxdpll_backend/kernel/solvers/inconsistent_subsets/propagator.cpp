#include "solvers/inconsistent_subsets/propagator.hpp"

#include <limits>

#include "params/inconsistent_subsets.hpp"
#include "util/simd.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace maxdpll::inconsistent_subsets {
namespace {

// A bit for each of eight words that is not zero.
template <int Bytes>
unsigned nonzero_words(const Word* words) {
  unsigned mask = 0;
  for (int i = 0; i < 8; ++i) mask |= static_cast<unsigned>(words[i] != 0) << i;
  return mask;
}

#if defined(__x86_64__)
template <>
__attribute__((target("avx2"))) inline unsigned nonzero_words<32>(const Word* words) {
  unsigned zero = 0;
  for (int half = 0; half < 2; ++half) {
    const __m256i loaded = _mm256_load_si256(reinterpret_cast<const __m256i*>(words) + half);
    const __m256i is_zero = _mm256_cmpeq_epi64(loaded, _mm256_setzero_si256());
    zero |= _mm256_movemask_pd(_mm256_castsi256_pd(is_zero)) << 4 * half;
  }
  return zero ^ 0xFF;
}
#endif

template <int Bytes>
struct Lanes {
  typedef Word Vector __attribute__((vector_size(Bytes), may_alias));
  static Vector& at(Word* words) { return *reinterpret_cast<Vector*>(words); }
};

// Empties a block of clauses, unless a visit returns true. `first` is the number of its first word.
template <int Bytes, class Visit>
MAXDPLL_VECTORISED bool any_of_block(Word* block, int first, Visit visit) {
  for (unsigned pending = nonzero_words<Bytes>(block); pending;) {
    const int word = __builtin_ctz(pending);
    const Word bits = block[word], rest = bits & (bits - 1);
    block[word] = rest;
    pending ^= static_cast<unsigned>(rest == 0) << word;
    if (visit(64 * (first + word) + lowest_bit(bits))) return true;
  }
  return false;
}

}  // namespace

Propagator::Propagator(int variables, int most_clauses, Meter& meter)
    : meter_(meter),
      clauses_(variables, most_clauses),
      locks_(clauses_, most_clauses),
      open_(variables + 2, most_clauses),
      short_(variables + 2, most_clauses),
      lone_(variables + 2, most_clauses),
      unlocked_(variables + 2, most_clauses),
      keys_(variables + 2),
      counted_(Rows::words_with_room_for(most_clauses)),
      has_unit_(2 * variables + 2),
      value_(2 * variables + 2),
      trail_(variables + 1),
      reason_(variables + 1),
      unit_cursor_at_(variables + 1),
      place_(variables + 1),
      survived_(2 * variables),
      needed_(words_for(variables + 1)),
      is_taken_(clauses_.most_clauses()),
      subset_clauses_(clauses_.most_clauses() + 1),
      subset_units_(variables + 2),
      subset_implied_(variables + 2) {
  value_[clauses_.padding()] = kSpentFalse;
  place_[variables] = std::numeric_limits<int>::max();
}

void Propagator::reset() {
  for (Lit literal : units_) has_unit_[literal] = 0;
  units_.clear();
  locks_.clear();
  probe_cursor_ = 0;
}

void Propagator::restart() {
  return_to({0, 0});
  std::fill_n(open_.at(0, 0), clauses_.words(), ~Word{0});
  std::fill_n(short_.at(0, 0), clauses_.words(), 0);
}

void Propagator::open_locks() {
  return_to({0, 0});
  locks_.open();
  std::fill_n(lone_.at(0, 0), clauses_.words(), 0);
  std::fill_n(unlocked_.at(0, 0), clauses_.words(), 0);
}

// True on a conflict.
template <int Bytes, bool Unlocks>
MAXDPLL_VECTORISED bool Propagator::propagate() {
  using L = Lanes<Bytes>;
  constexpr int kBlock = Rows::kBlockWords, kLane = Bytes / 8;
  const int words = clauses_.words();
  std::uint8_t* const value = value_.data();
  const std::uint8_t* const has_unit = has_unit_.data();
  const Triple* const clauses = clauses_.data();
  Word *const occurs = clauses_.with(0), *const pairs = clauses_.padded();
  Word *const alive = clauses_.alive(), *const locked = locks_.locked();
  Word* const singles = locks_.singles();
  Word *open = open_.at(propagated_, words), *is_short = short_.at(propagated_, words);
  Word *lone = lone_.at(propagated_, words), *unlocked = unlocked_.at(propagated_, words);
  Word keys = keys_[propagated_], opened = 0;
  Lit* const trail = trail_.data();
  int* const reason = reason_.data();
  int size = trail_size_, next = propagated_;

  const auto fail = [&](int clause, Lit implied, int subset) {
    conflict_ = {clause, implied, subset, next};
    if (Unlocks) keys_[next + 1] = keys;
    work_ += next - propagated_ + 1;
    trail_size_ = size;
    return true;
  };
  const auto imply = [&](int clause) {
    // All its literals but one are spent, and the sign bit of their value masks them out.
    Lit implied = 0;
    for (Lit other : clauses[clause])
      implied |= other & ~(static_cast<std::int8_t>(value[other]) >> 7);
    const std::uint8_t before = value[implied];
    if ((before >> 1) | has_unit[negated(implied)]) return fail(clause, implied, 0);
    // Without a branch: a literal that is already true is written past the end of the trail.
    trail[size] = implied;
    reason[size] = clause;
    value[implied] = kTrue;
    value[negated(implied)] |= kFalse;
    size += !before;
    return false;
  };
  const auto turn_keys = [&](int clause) {
    for (Word subsets = locks_.subsets_with(clause); subsets; subsets &= subsets - 1) {
      const Word left = locks_.group_of(lowest_bit(subsets)) & ~keys;
      if (!left) return fail(clause, kNoLit, lowest_bit(subsets));
      key_clause_[lowest_bit(left)] = clause;
      keys |= left & -left;
      opened |= (left & (left - 1)) ? 0 : left;  // The last bit is the group's name.
    }
    return false;
  };

  for (; next < size; ++next) {
    const Lit literal = trail[next];
    value[negated(literal)] = kSpentFalse;
    place_[var_of(literal)] = next;
    Word *const satisfied = occurs + literal * words, *const shortened =
                                                          occurs + negated(literal) * words;
    alignas(64) Word became_unit[kBlock], became_false[kBlock];
    for (int block = 0; block < words; block += kBlock) {
      for (int i = 0, at = block; i < kBlock; i += kLane, at += kLane) {
        const auto still_open = L::at(open + at) & ~L::at(satisfied + at);
        const auto was_short = L::at(is_short + at), hit = L::at(shortened + at);
        const auto hit_when_short = hit & (was_short | L::at(pairs + at));
        auto live = L::at(alive + at);
        L::at(open + words + at) = still_open;
        L::at(is_short + words + at) = was_short | hit;
        if constexpr (Unlocks) {
          const auto was_lone = L::at(lone + at), was_unlocked = L::at(unlocked + at);
          live |= was_unlocked;
          L::at(unlocked + words + at) = was_unlocked;
          L::at(lone + words + at) = was_lone ^ hit_when_short;
          L::at(became_false + i) = hit & (was_lone ^ L::at(singles + at)) & L::at(locked + at);
        }
        L::at(became_unit + i) = hit_when_short & still_open & live;
      }
      if (any_of_block<Bytes>(became_unit, block, imply)) return true;
      if (Unlocks && any_of_block<Bytes>(became_false, block, turn_keys)) return true;
    }
    open += words, is_short += words;
    if constexpr (Unlocks) {
      lone += words, unlocked += words;
      keys_[next + 1] = keys;
      for (int block = 0; opened && block < words; block += kBlock) {
        for (int i = 0, at = block; i < kBlock; i += kLane, at += kLane) {
          typename L::Vector freed = {};
          for (Word left = opened; left; left &= left - 1)
            freed |= L::at(locks_.members(lowest_bit(left)) + at);
          freed &= ~L::at(unlocked + at);
          L::at(unlocked + at) |= freed;
          L::at(became_unit + i) =
              freed & (L::at(lone + at) ^ L::at(singles + at)) & L::at(open + at);
        }
        if (any_of_block<Bytes>(became_unit, block, imply)) return true;
      }
      opened = 0;
    }
  }
  work_ += next - propagated_ + 1;
  trail_size_ = propagated_ = size;
  return false;
}

template <int Bytes, bool Unlocks>
MAXDPLL_VECTORISED bool Propagator::units_conflict() {
  for (; unit_cursor_ < count_of(units_); ++unit_cursor_) {
    const Lit literal = units_[unit_cursor_];
    if (!has_unit_[literal] || value_[literal] != kFree) continue;
    unit_cursor_at_[trail_size_] = unit_cursor_;
    push(literal, kByUnit);
    if (propagate<Bytes, Unlocks>()) return true;
  }
  return false;
}

bool Propagator::find_by_units() {
  const auto conflicts = [&](auto unlocks) {
    return with_vectors<kWidestVector>(
        [&](auto bytes) { return units_conflict<bytes(), unlocks()>(); });
  };
  const bool found = locks_.is_open() ? conflicts(std::true_type{}) : conflicts(std::false_type{});
  if (found) explain_conflict();
  pay();
  return found;
}

template <int Bytes>
MAXDPLL_VECTORISED bool Propagator::probes_conflict(const std::vector<Lit>& candidates) {
  ++round_;
  const int count = count_of(candidates);
  for (int left = count; left > 0; --left) {
    if (probe_cursor_ >= count) probe_cursor_ = 0;
    const Lit literal = candidates[probe_cursor_++];
    if ((value_[literal] != kFree) | (survived_[literal] == round_)) continue;
    const int base = trail_size_;
    push(literal, kByProbe);
    if (!propagate<Bytes, false>()) {
      // What a harmless literal implies is harmless too.
      for (int i = base; i < trail_size_; ++i) survived_[trail_[i]] = round_;
      cut_trail(base);
      continue;
    }
    refute_probe(base);
    if (propagate<Bytes, false>()) return true;
  }
  return false;
}

bool Propagator::find_by_probing(const std::vector<Lit>& candidates) {
  lemmas_.clear();
  lemma_clauses_.clear();
  lemma_premises_.clear();
  const bool found =
      with_vectors<kWidestVector>([&](auto bytes) { return probes_conflict<bytes()>(candidates); });
  if (found) explain_conflict();
  pay();
  return found;
}

// Among the first few free variables, the one with most binary clauses on both sides.
MAXDPLL_VECTORISED Lit Propagator::most_constrained(const std::vector<Var>& variables) {
  const int stride = clauses_.words(), words = words_for(clauses_.count());
  const Word *open = open_.at(trail_size_, stride), *is_short = short_.at(trail_size_, stride);
  const Word *alive = clauses_.alive(), *pairs = clauses_.padded();
  Word* const binaries = counted_.data();
  for (int i = 0; i < words; ++i) binaries[i] = open[i] & alive[i] & (is_short[i] | pairs[i]);
  Lit best = kNoLit;
  int best_score = -1, left = kVariablesScored;
  for (Var variable : variables) {
    const Lit positive = literal_of(variable, true);
    if (value_[positive] != kFree) continue;
    const Word *with_true = clauses_.with(positive), *with_false = with_true + stride;
    int to_true = 1, to_false = 1;
    for (int i = 0; i < words; ++i) {
      to_true += bit_count(with_true[i] & binaries[i]);
      to_false += bit_count(with_false[i] & binaries[i]);
    }
    const bool is_better = to_true * to_false > best_score;
    best_score = is_better ? to_true * to_false : best_score;
    best = is_better ? positive + (to_false > to_true) : best;
    if (--left == 0) break;
  }
  work_ += 3;
  return best;
}

Lit Propagator::choose(const std::vector<Var>& variables) {
  return with_vectors<kWidestVector>([&](auto) { return most_constrained(variables); });
}

Propagator::Stop Propagator::assume(Lit literal) {
  has_unit_[literal] = kAssumed;
  units_.push_back(literal);
  return std::exchange(intact_, {trail_size_, unit_cursor_});
}

void Propagator::retract(Stop outer) {
  has_unit_[units_.back()] = 0;
  units_.pop_back();
  return_to(std::exchange(intact_, outer));
}

template <int Bytes>
MAXDPLL_VECTORISED bool Propagator::search_conflicts(const std::vector<Var>& variables,
                                                     int& conflicts) {
  --conflicts;
  if (units_conflict<Bytes, true>()) return true;
  decisions_.clear();
  while (conflicts > 0) {
    const Lit literal = most_constrained(variables);
    if (literal == kNoLit) break;
    decisions_.push_back(trail_size_);
    push(literal, kByProbe);
    for (; propagate<Bytes, true>(); --conflicts) {
      if (decisions_.empty()) return true;
      const Lit refuted = trail_[decisions_.back()];
      cut_trail(decisions_.back());
      decisions_.pop_back();
      push(negated(refuted), kByProbe);
    }
  }
  return false;
}

bool Propagator::refutes(const std::vector<Var>& variables, int& conflicts) {
  const bool is_refuted = with_vectors<kWidestVector>(
      [&](auto bytes) { return search_conflicts<bytes()>(variables, conflicts); });
  pay();
  return is_refuted;
}

void Propagator::count_occurrences(const std::vector<Var>& variables, int factor,
                                   std::vector<int>& counts) {
  with_vectors<kWidestVector>([&](auto) {
    const int words = words_for(clauses_.count());
    const Word *alive = clauses_.alive(), *pairs = clauses_.padded();
    Word* const binaries = counted_.data();
    for (int i = 0; i < words; ++i) binaries[i] = alive[i] & pairs[i];
    for (Var variable : variables) {
      const Word *with_true = clauses_.with(2 * variable),
                 *with_false = with_true + clauses_.words();
      int to_true = 0, to_false = 0;
      const auto add = [&](const Word* among) {
        for (int i = 0; i < words; ++i) {
          to_true += bit_count(with_true[i] & among[i]);
          to_false += bit_count(with_false[i] & among[i]);
        }
      };
      add(binaries);
      if (factor > 1) {
        to_true *= factor - 1, to_false *= factor - 1;
        add(alive);
      }
      counts[2 * variable] = to_true;
      counts[2 * variable + 1] = to_false;
    }
  });
}

}  // namespace maxdpll::inconsistent_subsets
