// Looks for an independent set with a vertex in every clique of a partition. Each clique always has
// one chosen, and a step repairs a random clash, by Rosin's ULSA ("Unweighted stochastic local
// search can be effective for random CSP benchmarks").
#pragma once

#include <cstring>

#include "params/clique.hpp"
#include "solvers/clique/partition.hpp"
#include "util/simd.hpp"

namespace maxdpll::clique {

class Transversal {
 public:
  // Vertices are renumbered as slots, so that each clique lies in one word. Of a larger clique,
  // only a word's worth are used.
  Transversal(const BitMatrix& neighbours, int vertices, const ClauseList& cliques, Random& random,
              Meter& meter)
      : random_(random), meter_(meter) {
    std::vector<int> slots(vertices, -1);
    for (int index = 0; index < cliques.size(); ++index) {
      const int size = count_of(cliques[index]), used = std::min(size, 64),
                skipped = random.below(size);
      while (count_of(vertices_) % 64 + used > 64) vertices_.push_back(-1);
      const int first = count_of(vertices_);
      choices_.push_back({~Word{0} >> (64 - used) << (first % 64), first, 0});
      for (int i = 0; i < used; ++i) {
        vertices_.push_back(cliques[index][(i + skipped) % size]);
        slots[vertices_.back()] = first + i;
      }
      cliques_.resize(vertices_.size(), index);
    }
    const int words = (words_for(count_of(vertices_)) + kBlock - 1) / kBlock * kBlock;
    rows_.reset(count_of(vertices_) + 1, words);
    std::int64_t links = 0;
    for (int slot = 0; slot < count_of(vertices_); ++slot) {
      if (vertices_[slot] < 0) continue;
      for_each_member(neighbours[vertices_[slot]], neighbours.words(), [&](int other) {
        if (slots[other] >= 0 && cliques_[slots[other]] != cliques_[slot])
          insert(rows_[slot], slots[other]);
        ++links;
        meter.spend(3);
      });
    }
    const double usual_count = 1.0 * links * cliques.size() / vertices / vertices;
    planes_ = usual_count < kUsualCountForFewPlanes ? kFewPlanes : kManyPlanes;
    counts_.resize(words / kBlock * planes_);
    chosen_.resize(words);
    for (int index = 0; index < cliques.size(); ++index) {
      const Offer offer = best_offer(index, 0);
      move(index, count_of(vertices_), random_slot(index, offer.slots));
    }
  }

  int clashes() const { return clash_count_; }

  // Stops early after a step that leaves at most `wanted` clashes. True if it did.
  bool walk(int steps, int wanted) {
    meter_.spend(steps * (70 + rows_.words() * (planes_ + 2) / 6));
    return with_vectors<32>([&](auto) {
      for (; steps > 0 && clashes() > 0; --steps) {
        step();
        if (clashes() <= wanted) return true;
      }
      return clashes() == 0;
    });
  }

  // The chosen vertices, less one of each clash.
  std::vector<int> independent_set() const {
    Bits kept = chosen_;
    for (int index = 0; index < clashes(); ++index) {
      if (has(kept.data(), choices_[second_of(clashes_[index])].slot))
        erase(kept.data(), choices_[first_of(clashes_[index])].slot);
    }
    std::vector<int> vertices;
    for_each_member(kept.data(), rows_.words(),
                    [&](int slot) { vertices.push_back(vertices_[slot]); });
    return vertices;
  }

 private:
  static constexpr int kBlock = 4;  // words
  typedef Word Lanes __attribute__((vector_size(8 * kBlock)));
  struct alignas(sizeof(Lanes)) Block {
    Lanes lanes;
  };
  using Clash = std::uint32_t;  // two cliques
  static int first_of(Clash clash) { return clash >> 16; }
  static int second_of(Clash clash) { return clash & 0xFFFF; }
  struct Choice {
    Word slots;  // in the word that has `slot`
    int slot;
    std::int64_t moved_at;
  };
  // Slots of one clique with the fewest clashes.
  struct Offer {
    Word slots;
    int clashes;
  };

  static Lanes load(const Word* first) {
    Lanes lanes;
    std::memcpy(&lanes, first, sizeof lanes);
    return lanes;
  }
  template <class Body>
  void with_planes(Body body) const {
    planes_ == kFewPlanes ? body(std::integral_constant<int, kFewPlanes>{})
                          : body(std::integral_constant<int, kManyPlanes>{});
  }
  // One binary digit of the counts in a slot's word.
  Word digits(int slot, int plane) const {
    return counts_[(slot >> 6) / kBlock * planes_ + plane].lanes[(slot >> 6) % kBlock];
  }

  Offer best_offer(int clique, Word barred) const {
    const Choice& choice = choices_[clique];
    Offer offer{choice.slots & ~barred, 0};
    with_planes([&](auto planes) {
      for (int plane = planes; plane-- > 0;) {
        const Word lower = offer.slots & ~digits(choice.slot, plane);
        offer = {lower | (offer.slots & -Word{!lower}), 2 * offer.clashes + !lower};
      }
    });
    return offer;
  }
  // Of the clique's other slots, with the change in clashes. A lone vertex cannot move.
  Offer best_change(int clique) const {
    const int slot = choices_[clique].slot;
    Offer offer = best_offer(clique, bit_of(slot));
    with_planes([&](auto planes) {
      for (int plane = 0; plane < planes; ++plane)
        offer.clashes -= (digits(slot, plane) >> (slot & 63) & 1) << plane;
    });
    if (!offer.slots) offer = {bit_of(slot), 1 << planes_};
    return offer;
  }
  int random_slot(int clique, Word slots) {
    // Few slots tie, so the first two skips are made without a branch.
    int skipped = random_.below(bit_count(slots));
    slots &= slots - (skipped > 0);
    slots &= slots - (skipped > 1);
    for (; skipped > 2; --skipped) slots &= slots - 1;
    return (choices_[clique].slot & ~63) + lowest_bit(slots);
  }

  // The clique that has waited longer moves if that does no harm, or if the other has just moved.
  void step() {
    const Clash clash = clashes_[random_.below(clashes())];
    const int both = first_of(clash) ^ second_of(clash);
    const bool is_second = choices_[second_of(clash)].moved_at < choices_[first_of(clash)].moved_at;
    int mover = first_of(clash) ^ (both & -is_second);
    const int other = mover ^ both;
    Offer offer = best_change(mover);
    if (offer.clashes > 0 && choices_[other].moved_at < now_) {
      const Offer rival = best_change(other);
      const int own = bit_count(offer.slots);
      if (rival.clashes < offer.clashes ||
          (rival.clashes == offer.clashes && random_.below(own + bit_count(rival.slots)) >= own))
        mover = other, offer = rival;
    }
    move(mover, choices_[mover].slot, random_slot(mover, offer.slots));
  }

  // Counts are bit-sliced, so one pass of carries adds a row and takes another away.
  void move(int clique, int from, int to) {
    const Word *const left = rows_[from], *const taken = rows_[to];
    const int words = rows_.words();
    with_planes([&](auto planes) {
      Block* counts = counts_.data();
      for (int at = 0; at < words; at += kBlock, counts += planes) {
        const Lanes falls = load(left + at);
        Lanes carry = falls ^ load(taken + at);
        for (int plane = 0; plane < planes; ++plane) {
          const Lanes bits = counts[plane].lanes;
          counts[plane].lanes = bits ^ carry;
          carry &= bits ^ falls;
        }
      }
    });
    choices_[clique].slot = to;
    choices_[clique].moved_at = ++now_;
    if (clashes_.size() < clash_count_ + choices_.size())
      clashes_.resize(clash_count_ + 2 * choices_.size());
    Clash* const clashes = clashes_.data();
    int kept = 0;
    for (int index = 0, count = clash_count_; index < count; ++index) {
      const Clash clash = clashes[kept] = clashes[index];
      kept += (first_of(clash) != clique) & (second_of(clash) != clique);
    }
    for (int first = 0; first < words; first += 64) {
      Lanes hits = {}, places = {1, 2, 4, 8};
      for (int at = first; at < std::min(words, first + 64); at += kBlock, places <<= kBlock)
        hits |= (load(taken + at) & load(&chosen_[at])) != 0 ? places : Lanes{};
      Word hit = hits[0] | hits[1] | hits[2] | hits[3];
      for (; hit; hit &= hit - 1) {
        const int at = first + lowest_bit(hit);
        for_each_common(taken + at, &chosen_[at], 1,
                        [&](int bit) { clashes[kept++] = clique << 16 | cliques_[64 * at + bit]; });
      }
    }
    clash_count_ = kept;
    if (from < count_of(vertices_)) erase(chosen_.data(), from);
    insert(chosen_.data(), to);
  }

  Random& random_;
  Meter& meter_;
  std::vector<int> vertices_, cliques_;  // of each slot
  BitMatrix rows_;             // each slot's neighbours in other cliques, and then an empty row
  std::vector<Block> counts_;  // how many of those are chosen, a block for each binary digit
  int planes_ = 0;
  Bits chosen_;
  std::vector<Choice> choices_;
  std::vector<Clash> clashes_;  // only the first `clash_count_` are in use
  int clash_count_ = 0;
  std::int64_t now_ = 0;
};

}  // namespace maxdpll::clique
