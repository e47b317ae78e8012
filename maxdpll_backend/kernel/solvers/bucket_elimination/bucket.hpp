// One step of bucket elimination: sums the costs that mention a variable, and minimises it out.
#pragma once

#include <array>

#include "params/bucket_elimination.hpp"
#include "solvers/bucket_elimination/plan.hpp"

namespace maxdpll::bucket_elimination {

// A table has a cell for each assignment of its scope. Bit 0 of a cell's index is the variable
// that is eliminated last, so the one that goes next is the highest bit of every table that has it.
template <class W>
class Bucket {
 public:
  // `width` counts the scope of the result, which the bucket's own variable is not in.
  void reset(int width) {
    width_ = width;
    block_bits_ = std::min(width, kBlockBits);
    for (auto& side : in_every_block_) std::fill_n(side.begin(), block_size(), 0);
    whole_blocks_.clear();
    clauses_.clear();
    tables_.clear();
    offsets_.clear();
  }

  // The clause is false where the bits `scope` are as in `values`, and the variable is `side`.
  void add_clause(std::uint32_t scope, std::uint32_t values, bool side, W weight) {
    const Clause clause{scope, values, side, weight};
    if (scope < block_size()) {
      add_where_false(clause, in_every_block_);
    } else {
      (scope % block_size() == 0 ? whole_blocks_ : clauses_).push_back(clause);
    }
  }

  // The table ranges over the bits `scope`, and the variable.
  void add_table(std::uint32_t scope, const W* cells) {
    const std::size_t start = offsets_.size();
    offsets_.resize(start + block_size());
    std::uint8_t* const offsets = &offsets_[start];
    int stride = 1;
    for (int bit = 0; bit < block_bits_; ++bit) {
      const int added = scope >> bit & 1 ? stride : 0;
      for (int cell = 0; cell < 1 << bit; ++cell)
        offsets[cell + (1 << bit)] = offsets[cell] + added;
      stride += added;
    }
    tables_.push_back({scope, cells, cells + (1 << __builtin_popcount(scope))});
  }

  std::uint32_t size() const { return 1U << width_; }
  std::uint32_t block_size() const { return 1U << block_bits_; }

  // Fills the block that begins at cell `first`: each cell gets the cheaper side's cost, and a
  // decision bit that is set if that side is true. Returns the least of these costs.
  W fill_block(std::uint32_t first, W* result, std::uint64_t* decisions) {
    const std::uint32_t count = block_size();
    const auto reaches_block = [&](const Clause& clause) {
      return ((first ^ clause.values) & clause.scope) < count;
    };
    W shared[2] = {};
    for (const Clause& clause : whole_blocks_)
      if (reaches_block(clause))
        shared[clause.side] = capped_sum(shared[clause.side], clause.weight);
    for (int side = 0; side < 2; ++side)
      for (std::uint32_t cell = 0; cell < count; ++cell)
        sums_[side][cell] = capped_sum(in_every_block_[side][cell], shared[side]);
    for (std::size_t index = 0; index < tables_.size(); ++index) {
      const Table& table = tables_[index];
      const std::uint32_t start = extracted(first, table.scope);
      const W *if_false = table.if_false + start, *if_true = table.if_true + start;
      const std::uint8_t* const offsets = &offsets_[index * count];
      for (std::uint32_t cell = 0; cell < count; ++cell) {
        sums_[0][cell] = capped_sum(sums_[0][cell], if_false[offsets[cell]]);
        sums_[1][cell] = capped_sum(sums_[1][cell], if_true[offsets[cell]]);
      }
    }
    for (const Clause& clause : clauses_)
      if (reaches_block(clause)) add_where_false(clause, sums_);

    W least = kHard<W>;
    for (std::uint32_t start = 0; start < count; start += 64) {
      std::uint64_t word = 0;
      for (std::uint32_t cell = std::min(count, start + 64); cell-- > start;) {
        const W cheaper = std::min(sums_[0][cell], sums_[1][cell]);
        word = 2 * word + (sums_[1][cell] < sums_[0][cell]);
        result[first + cell] = cheaper;
        least = std::min(least, cheaper);
      }
      decisions[(first + start) / 64] = word;
    }
    return least;
  }

 private:
  using Block = std::array<std::array<W, 1 << kBlockBits>, 2>;  // for each side
  struct Clause {
    std::uint32_t scope, values;
    bool side;
    W weight;
  };
  struct Table {
    std::uint32_t scope;
    const W *if_false, *if_true;
  };

  // The bits of `index` that `scope` selects, moved together.
  static std::uint32_t extracted(std::uint32_t index, std::uint32_t scope) {
    std::uint32_t packed = 0;
    for (std::uint32_t bit = 1; (index & scope) != 0; scope &= scope - 1, bit *= 2)
      if (index & scope & -scope) packed |= bit;
    return packed;
  }

  void add_where_false(const Clause clause, Block& block) const {
    const std::uint32_t in_block = block_size() - 1;
    W* const sums = block[clause.side].data() + (clause.values & in_block);
    const std::uint32_t free = in_block & ~clause.scope;
    std::uint32_t cell = 0;
    do {
      sums[cell] = capped_sum(sums[cell], clause.weight);
      cell = (cell - free) & free;
    } while (cell != 0);
  }

  int width_ = 0;
  int block_bits_ = 0;
  Block in_every_block_;              // the sum of the clauses that only bits within a block decide
  std::vector<Clause> whole_blocks_;  // the clauses that none of those bits decides
  std::vector<Clause> clauses_;       // the others
  std::vector<Table> tables_;
  std::vector<std::uint8_t> offsets_;  // for each table, where each cell of a block is in it
  Block sums_;
};

}  // namespace maxdpll::bucket_elimination
