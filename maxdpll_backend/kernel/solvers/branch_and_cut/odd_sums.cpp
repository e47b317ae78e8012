#include "solvers/branch_and_cut/odd_sums.hpp"

#include <tuple>

#include "params/branch_and_cut.hpp"

namespace maxdpll::branch_and_cut {
namespace {

// A column, or a row's distance from its nearer end.
struct Unknown {
  double distance;  // from its nearer end: where it is odd, a cut is violated by half that less
  double price;     // of leaving that end
  std::vector<int> odd_in;  // places of rows
};

struct Parities {
  std::vector<int> rows;
  std::vector<std::uint8_t> is_odd;  // the total at each place
  std::vector<Unknown> unknowns;
};

bool is_odd(double whole) { return static_cast<std::int64_t>(whole) & 1; }

// Unknowns that would cost a cut most come first, and then those that could escape it most cheaply.
Parities parities_of(const Relaxation& relaxation, Meter& meter) {
  Parities found;
  std::vector<Unknown>& unknowns = found.unknowns;
  for (int column = 0; column < relaxation.columns(); ++column) {
    const double distance = std::min(relaxation.value(column), 1 - relaxation.value(column));
    unknowns.push_back(
        {distance > kWhole ? distance : 0, std::abs(relaxation.reduced_cost(column)), {}});
  }
  for (int row = 0; row < relaxation.rows(); ++row) {
    const double unit = relaxation.unit(row);
    const double end =
        is_nearer_most(relaxation, row) ? relaxation.most(row) : relaxation.least(row);
    const double distance = unit * std::abs(end - relaxation.sum(row));
    if (!(distance < 1 - kLeastFraction)) continue;
    const int place = count_of(found.rows);
    bool is_total_odd = is_odd(unit * end);
    for (const auto& [column, value] : relaxation.row(row)) {
      if (!is_odd(unit * value)) continue;
      const bool is_fixed = relaxation.is_fixed(column);
      is_total_odd ^= (is_fixed ? relaxation.fixed_value(column) : relaxation.value(column)) > 0.5;
      if (!is_fixed) unknowns[column].odd_in.push_back(place);
    }
    found.rows.push_back(row);
    found.is_odd.push_back(is_total_odd);
    if (relaxation.least(row) != relaxation.most(row))
      unknowns.push_back(
          {distance > kWhole ? distance : 0, std::abs(relaxation.price(row)) / unit, {place}});
    meter.spend(50 + 15 * relaxation.row(row).size());
  }
  const auto is_even = [](const Unknown& unknown) { return unknown.odd_in.empty(); };
  unknowns.erase(std::remove_if(unknowns.begin(), unknowns.end(), is_even), unknowns.end());
  std::stable_sort(unknowns.begin(), unknowns.end(), [](const Unknown& a, const Unknown& b) {
    return std::tuple(-a.distance, a.price) < std::tuple(-b.distance, b.price);
  });
  meter.spend(150 * unknowns.size());
  return found;
}

// The sums in which every unknown so far is even. The matrix is kept by rows of the relaxation, so
// that the sums in which an unknown is odd are an exclusive or of a few words.
class EvenSums {
 public:
  EvenSums(const Parities& parities, Meter& meter)
      : parities_(parities),
        meter_(meter),
        places_(count_of(parities.rows)),
        words_(words_for(places_)),
        odd_totals_(words_),
        odd_(words_) {
    sums_with_.reset(places_, words_);
    for (int place = 0; place < places_; ++place) {
      insert(sums_with_[place], place);
      if (parities.is_odd[place]) insert(odd_totals_.data(), place);
    }
    meter_.spend(Ticks{1} * places_ * words_);
  }

  bool has_odd_total() const { return first_member(odd_totals_.data(), words_) >= 0; }

  // One sum in which it is odd is added to all such. Returns that one's rows if its total was odd.
  std::vector<int> eliminate(const Unknown& unknown) {
    std::fill(odd_.begin(), odd_.end(), 0);
    for (int place : unknown.odd_in) toggle(odd_.data(), sums_with_[place]);
    const int pivot = first_member(odd_.data(), words_);
    std::vector<int> rows;
    if (pivot < 0) return rows;
    for (int place = 0; place < places_; ++place) {
      if (!has(sums_with_[place], pivot)) continue;
      rows.push_back(parities_.rows[place]);
      toggle(sums_with_[place], odd_.data());
    }
    meter_.spend(2 * places_);
    if (!has(odd_totals_.data(), pivot)) return {};
    toggle(odd_totals_.data(), odd_.data());
    return rows;
  }

  // Of one sum whose total is odd, if there is any.
  std::vector<int> odd_rows() {
    const int last = last_member(odd_totals_.data(), words_);
    std::vector<int> rows;
    for (int place = 0; last >= 0 && place < places_; ++place)
      if (has(sums_with_[place], last)) rows.push_back(parities_.rows[place]);
    return rows;
  }

 private:
  void toggle(Word* set, const Word* members) {
    for (int word = 0; word < words_; ++word) set[word] ^= members[word];
    meter_.spend(5 + words_ / 2);
  }

  const Parities& parities_;
  Meter& meter_;
  const int places_, words_;
  BitMatrix sums_with_;  // by place
  Bits odd_totals_, odd_;
};

}  // namespace

std::vector<std::vector<int>> odd_sums(const Relaxation& relaxation, Ticks ticks, Meter& meter) {
  const Ticks deadline = meter.spent() + ticks;
  if (count_of(relaxation.tight_rows()) > kMostParityRows) return {};
  const Parities parities = parities_of(relaxation, meter);
  if (count_of(parities.rows) > kMostParityRows) return {};
  EvenSums sums(parities, meter);
  std::vector<std::vector<int>> found;
  for (const Unknown& unknown : parities.unknowns) {
    if (meter.spent() > deadline || !sums.has_odd_total()) break;
    if (std::vector<int> rows = sums.eliminate(unknown); !rows.empty())
      found.push_back(std::move(rows));
  }
  if (sums.has_odd_total()) found.push_back(sums.odd_rows());
  std::reverse(found.begin(), found.end());
  return found;
}

}  // namespace maxdpll::branch_and_cut
