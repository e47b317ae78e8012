// Encodings of weighted sums. Each row has its heaviest term first, and all terms fit its bound.
#include <deque>

#include "encodings/at_most.hpp"
#include "params/encodings.hpp"

namespace maxdpll::encodings {
namespace {

using namespace params::encodings;

// The generalised totalizer of Joshi, Martins and Manquinho, with only the sums that can matter to
// the bound. Its size follows the number of distinct sums, which for a count is the bound.
class GeneralisedTotalizer {
 public:
  GeneralisedTotalizer(const Row& row, Sink& sink) : row_(row), sink_(sink) {}
  void encode() { sums_of(0, count_of(row_.terms)); }

 private:
  // Each sum's literal is forced by any true terms that add up to it. Zero needs none.
  using Sums = std::map<Wide, Lit>;

  Sums sums_of(int first, int last) {
    Sums sums{{0, kNoLit}};
    if (last - first == 1) {
      sums[row_.terms[first].coefficient] = row_.terms[first].literal;
      return sums;
    }
    const int middle = (first + last) / 2;
    const Sums left = sums_of(first, middle), right = sums_of(middle, last);
    Wide harmless = row_.bound - total_;
    for (int term = first; term < last; ++term) harmless += row_.terms[term].coefficient;
    std::vector<Lit> clause;
    for (const auto& [a, in_left] : left) {
      for (auto each = right.upper_bound(std::max<Wide>(harmless, 0) - a); each != right.end();
           ++each) {
        const auto& [b, in_right] = *each;
        clause.clear();
        if (a > 0) clause.push_back(negated(in_left));
        if (b > 0) clause.push_back(negated(in_right));
        if (a + b <= row_.bound) {
          Lit& sum = sums.try_emplace(a + b, kNoLit).first->second;
          if (sum == kNoLit) sum = sink_.fresh();
          clause.push_back(sum);
        }
        sink_.add(clause);
      }
    }
    return sums;
  }

  const Row& row_;
  const Wide total_ = row_.total();
  Sink& sink_;
};

// At most how many sums these terms have. Adds the clauses that they need, at most, to `clauses`.
double count_sums(const Row& row, int first, int last, double& clauses) {
  if (last - first == 1) return 2;
  const int middle = (first + last) / 2;
  const double pairs =
      count_sums(row, first, middle, clauses) * count_sums(row, middle, last, clauses);
  clauses += pairs;
  const double heaviest = static_cast<double>(row.terms[first].coefficient) * (last - first);
  return std::min({pairs, heaviest + 1, static_cast<double>(row.bound) + 1});
}

// Adds two or three bits. Returns their parity and their carry.
std::pair<Lit, Lit> add_bits(const std::vector<Lit>& bits, Sink& sink) {
  const Lit parity = sink.fresh(), carry = sink.fresh();
  std::vector<Lit> clause;
  for (unsigned values = 0; values < 1U << bits.size(); ++values) {
    clause.clear();
    for (int i = 0; i < count_of(bits); ++i) clause.push_back(bits[i] ^ (values >> i & 1));
    clause.push_back(__builtin_parity(values) ? parity : negated(parity));
    sink.add(clause);
  }
  for (int i = 0; i < count_of(bits); ++i) {
    for (int j = 0; j < i; ++j) sink.add({negated(bits[i]), negated(bits[j]), carry});
    clause = bits;
    clause[i] = negated(carry);
    sink.add(clause);
  }
  return {parity, carry};
}

}  // namespace

// A clause against each least set of terms that is too heavy. Modelling tools write gates as short
// rows, and these clauses are the gates' own.
bool least_covers(const Row& row, Sink& sink) {
  if (count_of(row.terms) > kMostCoveredTerms) return false;
  std::vector<std::vector<Lit>> clauses;
  for (unsigned set = 1; set < 1U << row.terms.size(); ++set) {
    Wide excess = -row.bound, lightest = 0;
    for (int i = 0; i < count_of(row.terms); ++i)
      if (set >> i & 1) excess += lightest = row.terms[i].coefficient;
    if (excess <= 0 || excess > lightest) continue;
    clauses.emplace_back();
    for (int i = 0; i < count_of(row.terms); ++i)
      if (set >> i & 1) clauses.back().push_back(negated(row.terms[i].literal));
  }
  if (clauses.size() > kCoversPerTerm * row.terms.size()) return false;
  for (const std::vector<Lit>& clause : clauses) sink.add(clause);
  return true;
}

// A node for each partial sum that can still go either way (Eén and Sörensson, 2006).
bool decision_diagram(const Row& row, Sink& sink) {
  std::vector<std::vector<Wide>> layers{{0}};
  Wide to_come = row.total();
  std::size_t nodes = 0;
  for (const Term& term : row.terms) {
    to_come -= term.coefficient;
    std::vector<Wide> sums;
    for (Wide step : {Wide{0}, term.coefficient}) {
      const std::size_t sorted = sums.size();
      for (Wide before : layers.back())
        if (before + step <= row.bound && before + step + to_come > row.bound)
          sums.push_back(before + step);
      std::inplace_merge(sums.begin(), sums.begin() + sorted, sums.end());
    }
    sums.erase(std::unique(sums.begin(), sums.end()), sums.end());
    if ((nodes += sums.size()) > kLargestDiagram) return false;
    layers.push_back(std::move(sums));
  }
  std::vector<Lit> unless_here{kNoLit}, reached;
  for (int index = 0; index < count_of(row.terms); ++index) {
    const auto& [literal, coefficient] = row.terms[index];
    const std::vector<Wide>&here = layers[index], &next = layers[index + 1];
    reached.resize(next.size());
    for (Lit& node : reached) node = sink.fresh();
    const auto node_for = [&](Wide sum) {
      const auto found = std::lower_bound(next.begin(), next.end(), sum);
      return found != next.end() && *found == sum ? reached[found - next.begin()] : kNoLit;
    };
    for (int at = 0; at < count_of(here); ++at) {
      const Lit without = node_for(here[at]), with = node_for(here[at] + coefficient);
      if (without != kNoLit) sink.add({unless_here[at], without});
      if (with != kNoLit || here[at] + coefficient > row.bound)
        sink.add({unless_here[at], negated(literal), with});
    }
    unless_here = reached;
    for (Lit& node : unless_here) node = negated(node);
    sink.pause();
  }
  return true;
}

void generalised_totalizer(const Row& row, Sink& sink) { GeneralisedTotalizer(row, sink).encode(); }

double generalised_totalizer_size(const Row& row) {
  double clauses = 0;
  count_sums(row, 0, count_of(row.terms), clauses);
  return clauses;
}

// Warners' binary adders (1998), and a comparison with the bound: linear in the weights' digits.
void adder(const Row& row, Sink& sink) {
  constexpr int kPlaces = 127;
  std::vector<std::deque<Lit>> columns(kPlaces + 1);
  for (const Term& term : row.terms)
    for (int place = 0; term.coefficient >> place; ++place)
      if (term.coefficient >> place & 1) columns[place].push_back(term.literal);
  for (int place = 0; place < kPlaces; ++place) {
    for (std::deque<Lit>& column = columns[place]; column.size() > 1; sink.pause()) {
      const auto last = column.begin() + std::min(3, count_of(column));
      const auto [parity, carry] = add_bits({column.begin(), last}, sink);
      column.erase(column.begin(), last);
      column.push_back(parity);
      columns[place + 1].push_back(carry);
    }
  }
  std::vector<Lit> some_digit_is_less;
  for (int place = kPlaces - 1; place >= 0; --place) {
    const bool is_set = row.bound >> place & 1;
    if (columns[place].empty() && is_set) return;
    if (columns[place].empty()) continue;
    some_digit_is_less.push_back(negated(columns[place][0]));
    if (is_set) continue;
    sink.add(some_digit_is_less);
    some_digit_is_less.pop_back();
  }
}

}  // namespace maxdpll::encodings
