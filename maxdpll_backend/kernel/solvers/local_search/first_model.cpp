#include "solvers/local_search/first_model.hpp"

#include <algorithm>
#include <cmath>

#include "params/local_search.hpp"
#include "util/random.hpp"

namespace maxdpll::local_search {
namespace {

// For each variable, about how much it saves by being true.
std::vector<float> pulls_of(const GivenLists& given, Meter& meter) {
  std::vector<float> pulls(given.variables);
  const auto heaviest = std::max_element(given.weights.begin(), given.weights.end());
  const double scale = heaviest == given.weights.end() ? 0 : 1 / (1.0 + *heaviest);
  for (int index = 0; index < given.soft.size(); ++index) {
    const Span<std::int32_t> clause = given.soft[index];
    const auto pull = static_cast<float>(scale * static_cast<double>(given.weights[index]) /
                                         (1 << std::min(count_of(clause), kLongestVoter)));
    for (std::int32_t number : clause) pulls[std::abs(number) - 1] += number > 0 ? pull : -pull;
    meter.spend(10 + 4 * clause.size());
  }
  return pulls;
}

// Each hard constraint as a list of literals, of which so many must be true.
struct Needs {
  Needs(const GivenLists& given, Meter& meter) {
    lists.reserve(given.hard.size() + given.groups.size(),
                  given.hard.literals().size() + given.groups.literals().size());
    least.reserve(given.hard.size() + given.groups.size());
    for (int index = 0; index < given.hard.size(); ++index) add(given.hard[index], 1, 1, meter);
    for (int index = 0; index < given.groups.size(); ++index)
      add(given.groups[index], -1, count_of(given.groups[index]) - 1, meter);
    for (const std::int32_t& number : given.assumptions) add({&number, &number + 1}, 1, 1, meter);
    for (const Row& row : given.rows) add(row, meter);
  }

  ClauseList lists;
  std::vector<int> least;

 private:
  void add(Span<std::int32_t> numbers, int sign, int count, Meter& meter) {
    for (std::int32_t number : numbers) lists.push_literal(from_dimacs(sign * number));
    lists.end_clause();
    least.push_back(count);
    meter.spend(3 * numbers.size());
  }

  // This asks for more than the row does: it allows only as many terms as would fit if they were
  // the heaviest.
  void add(const Row& row, Meter& meter) {
    std::vector<Wide> sizes;
    for (const Term& term : row.terms) {
      lists.push_literal(negated(term.literal));
      sizes.push_back(term.coefficient);
    }
    lists.end_clause();
    std::sort(sizes.begin(), sizes.end());
    for (Wide room = row.bound; !sizes.empty() && sizes.back() <= room; sizes.pop_back())
      room -= sizes.back();
    least.push_back(count_of(sizes) + (row.bound < 0));
    meter.spend(60 * row.terms.size());
  }
};

class Repair {
 public:
  Repair(const GivenLists& given, Needs needs, std::uint64_t seed, Meter& meter)
      : meter_(meter),
        random_(seed),
        pulls_(pulls_of(given, meter)),
        needs_(std::move(needs.lists)),
        occurrences_(needs_, given.variables, meter),
        slacks_(std::move(needs.least)) {
    for (Var variable = 0; variable < given.variables; ++variable) {
      const auto uses = [&](bool value) {
        return occurrences_[literal_of(variable, value)].size();
      };
      values_.push_back(pulls_[variable] == 0 ? uses(true) > uses(false) : pulls_[variable] > 0);
    }
    for (int index = 0; index < needs_.size(); ++index) {
      int slack = -slacks_[index];
      for (Lit literal : needs_[index]) slack += holds(values_, literal);
      if ((slacks_[index] = slack) < 0) broken_.push_back(index);
      meter.spend(3 * needs_[index].size());
    }
  }

  // Each round mends what the last has broken.
  bool mend() {
    const Ticks deadline = meter_.spent() + kRepairTicksPerLiteral * needs_.literals().size();
    while (!broken_.empty()) {
      std::vector<int> round = std::exchange(broken_, {});
      for (int index : round) {
        while (slacks_[index] < 0) {
          const Lit literal = remedy(index);
          if (meter_.spent() > deadline || literal == kNoLit) return false;
          make(literal);
        }
      }
      if (broken_.size() > kSlowestRepair * round.size() + kFewBroken) return false;
    }
    return true;
  }

  // Takes back the repairs that later ones have made needless.
  Model pruned() {
    for (Var variable = 0; variable < count_of(values_); ++variable) {
      const Lit wanted = literal_of(variable, pulls_[variable] > 0);
      if (pulls_[variable] == 0 || holds(values_, wanted) || breaks(wanted) > 0) continue;
      make(wanted);
      // A clause that repeats the literal has seemed to have room.
      if (!broken_.empty()) make(negated(wanted));
      broken_.clear();
    }
    return std::move(values_);
  }

 private:
  int count_with_slack(Lit literal, int most) {
    int count = 0;
    for (int index : occurrences_[literal]) count += slacks_[index] <= most;
    meter_.spend(30 + 5 * occurrences_[literal].size());
    return count;
  }
  int breaks(Lit literal) { return count_with_slack(negated(literal), 0); }

  // Of those that break least, the one that costs least for what it mends. kNoLit if all are true.
  Lit remedy(int index) {
    std::pair<int, float> least{std::numeric_limits<int>::max(), 0};
    Lit best = kNoLit, any = kNoLit;
    int seen = 0;
    const Span<Lit> literals = needs_[index];
    const int length = count_of(literals), start = random_.below(length);
    int step = 0;
    for (; step < length && seen < kSampledFlips; ++step) {
      const Lit literal = literals[(start + step) % length];
      if (holds(values_, literal)) continue;
      if (seen++ == 0) any = literal;
      const float loss = is_positive(literal) ? -pulls_[var_of(literal)] : pulls_[var_of(literal)];
      const std::pair harm(breaks(literal), loss == 0 ? 0 : loss / count_with_slack(literal, -1));
      if (harm < least) least = harm, best = literal;
    }
    meter_.spend(1 + step);
    return least.first > 0 && random_.fraction() < kRepairNoise ? any : best;
  }

  void make(Lit literal) {
    make_true(values_, literal);
    for (int index : occurrences_[literal]) ++slacks_[index];
    for (int index : occurrences_[negated(literal)])
      if (--slacks_[index] == -1) broken_.push_back(index);
    meter_.spend(30 + 3 * (occurrences_[literal].size() + occurrences_[negated(literal)].size()));
  }

  Meter& meter_;
  Random random_;
  const std::vector<float> pulls_;
  const ClauseList needs_;
  const Occurrences occurrences_;
  std::vector<int> slacks_;
  std::vector<int> broken_;  // and some that have been mended since
  Model values_;
};

}  // namespace

std::optional<Model> first_model(const GivenLists& given, std::uint64_t seed, Meter& meter) {
  Repair repair(given, Needs(given, meter), seed, meter);
  if (!repair.mend()) return std::nullopt;
  return repair.pruned();
}

}  // namespace maxdpll::local_search
