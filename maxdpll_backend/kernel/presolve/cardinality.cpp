// Replaces an encoded cardinality constraint by the row that it stands for. This file finds the
// blocks that may be one; at_most_one.cpp and counter.cpp find out what a block means.

#include "params/presolve.hpp"
#include "presolve/block.hpp"
#include "presolve/log.hpp"
#include "presolve/rules.hpp"
#include "util/disjoint_sets.hpp"
#include "util/random.hpp"

namespace maxdpll::presolve {
namespace {

constexpr int kNone = -1;

// Whether its inputs look like the relaxers of soft clauses, each in one that is not binary. Every
// encoding has more to say about an input than that.
bool is_relaxed(const Block& block) {
  int weight = 0;
  for (int index = 0; index < block.clauses.size(); ++index)
    for (Lit literal : block.clauses[index])
      if (var_of(literal) < block.inputs) weight += block.clauses[index].size() == 2 ? 2 : 1;
  return 4 * weight < kMentionQuartersPerInput * block.inputs;
}

class Recovery {
 public:
  explicit Recovery(Workspace& space)
      : space_(space), is_helper_(space.variables()), numbers_(space.variables(), kNone) {}

  int run() {
    int recovered = 0;
    for (const std::vector<int>& clauses : find_blocks()) recovered += recover(clauses);
    space_.propagate();
    return recovered;
  }

 private:
  // The clauses of each.
  std::vector<std::vector<int>> find_blocks() {
    std::vector<Var> helpers;
    for (Var variable : space_.take_all()) {
      const Usage both = space_.usage_of(variable);
      if (both.is_rewarded() || both.rows > 0 || both.hard == 0) continue;
      is_helper_[variable] = 1;
      helpers.push_back(variable);
    }
    if (helpers.empty()) return {};
    DisjointSets sets(space_.variables());
    std::vector<Var> first_helper(space_.clauses(), kNone);
    std::vector<std::uint8_t> meets_another(space_.variables());
    std::vector<std::uint64_t> signatures(space_.variables());
    for (int clause = 0; clause < space_.clauses(); ++clause) {
      if (!space_.is_hard(clause)) continue;
      Var& first = first_helper[clause];
      std::uint64_t signature = 0;
      for (Lit literal : space_.literals(clause)) {
        space_.meter.spend(6);
        if (!is_helper_[var_of(literal)]) {
          signature += Random(literal).next();
        } else if (first == kNone) {
          first = var_of(literal);
        } else {
          sets.join(first, var_of(literal));
          meets_another[first] = meets_another[var_of(literal)] = 1;
        }
      }
      if (first != kNone) signatures[first] += signature;
    }
    // The bits of a binary encoding share no clause, only their inputs.
    std::map<std::uint64_t, Var> lone;
    for (Var helper : helpers) {
      if (meets_another[helper]) continue;
      sets.join(helper, lone.try_emplace(signatures[helper], helper).first->second);
      space_.meter.spend(100);
    }
    std::vector<std::vector<int>> blocks;
    std::vector<int> block_of(space_.variables(), kNone);
    for (int clause = 0; clause < space_.clauses(); ++clause) {
      space_.meter.spend(6);
      if (first_helper[clause] == kNone) continue;
      int& block = block_of[sets.find(first_helper[clause])];
      if (block == kNone) {
        block = count_of(blocks);
        blocks.emplace_back();
      }
      blocks[block].push_back(clause);
    }
    return blocks;
  }

  Block numbered(const std::vector<int>& clauses) {
    for (Var variable : variables_) numbers_[variable] = kNone;
    variables_.clear();
    Block block;
    block.needs_proof = space_.log != nullptr;
    for (const bool are_helpers : {false, true}) {
      block.inputs = count_of(variables_);
      for (int clause : clauses) {
        for (Lit literal : space_.literals(clause)) {
          const Var variable = var_of(literal);
          if (is_helper_[variable] != are_helpers || numbers_[variable] != kNone) continue;
          numbers_[variable] = count_of(variables_);
          variables_.push_back(variable);
        }
      }
    }
    block.variables = count_of(variables_);
    for (int clause : clauses) {
      for (Lit literal : space_.literals(clause))
        block.clauses.push_literal(literal_of(numbers_[var_of(literal)], is_positive(literal)));
      block.clauses.end_clause();
    }
    space_.meter.spend(300 + 10 * block.clauses.literals().size());
    return block;
  }

  Lit outer(Lit literal) const {
    return literal_of(variables_[var_of(literal)], is_positive(literal));
  }

  void drop_excluded(Lit literal, std::vector<Lit>& others) {
    const Lit own = negated(outer(literal));
    std::vector<int> clauses;
    std::vector<Lit> excluded;
    space_.list_clauses_with(own, clauses);
    for (int clause : clauses) {
      const Span<Lit> pair = space_.literals(clause);
      if (!space_.is_hard(clause) || pair.size() != 2) continue;
      const Lit other = negated(pair[0] ^ pair[1] ^ own);
      if (numbers_[var_of(other)] != kNone) excluded.push_back(other);
    }
    std::sort(excluded.begin(), excluded.end());
    const auto is_excluded = [&](Lit other) {
      return std::binary_search(excluded.begin(), excluded.end(), outer(other));
    };
    others.erase(std::remove_if(others.begin(), others.end(), is_excluded), others.end());
  }

  bool recover(const std::vector<int>& clauses) {
    if (clauses.size() > kMostBlockClauses) return false;
    const Block block = numbered(clauses);
    if (block.inputs < kFewestInputs || is_relaxed(block)) return false;
    Meter& meter = space_.meter;
    const Ticks began = meter.spent();
    const Ticks own_effort =
        kRecoveryEffortPerLiteral * static_cast<Ticks>(block.clauses.literals().size());
    const Ticks effort = own_effort + spare_effort_;
    const DropExcluded drop = [&](Lit literal, std::vector<Lit>& others) {
      drop_excluded(literal, others);
    };
    // Probing is quadratic, but the quicker of the two on few inputs.
    const bool is_small = block.inputs <= kMostProbedFirst;
    std::optional<Cardinality> found;
    if (is_small) found = as_at_most_one(block, drop, effort / kInverseProbingShare, meter);
    if (!found) found = as_counter(block, effort, meter);
    if (!found && !is_small) found = as_at_most_one(block, drop, effort, meter);
    spare_effort_ = std::clamp<Ticks>(effort - (meter.spent() - began), 0, spare_effort_);
    if (!found) return false;

    for (int helper = block.inputs; helper < block.variables; ++helper)
      space_.eliminate(variables_[helper]);
    for (Lit& literal : found->literals) literal = outer(literal);
    if (Log* const log = space_.log)
      found->derive ? found->derive(*log, variables_) : log->derive_at_most_one(found->literals);
    space_.add_row(Row::counting(found->literals, found->most));
    if (found->needs_one) space_.add(found->literals, kHardWeight);
    space_.stack.push_action(
        [variables = variables_, complete = std::move(found->complete)](Model& whole) {
          Model values;
          for (Var variable : variables) values.push_back(whole[variable]);
          complete(values);
          for (std::size_t i = 0; i < variables.size(); ++i) whole[variables[i]] = values[i];
        });
    return true;
  }

  Workspace& space_;
  std::vector<std::uint8_t> is_helper_;
  std::vector<int> numbers_;    // in the block at hand
  std::vector<Var> variables_;  // of the block at hand
  Ticks spare_effort_ = kSpareRecoveryEffort;
};

}  // namespace

int recover_cardinality(Workspace& space) { return Recovery(space).run(); }

}  // namespace maxdpll::presolve
