// Twins are literals with the same cost and the same coefficients in the same rows, such as the
// digits of a number in unary. Only their count matters, so if a row needs k of them true, any k
// will do.
#include <map>
#include <tuple>

#include "params/presolve.hpp"
#include "presolve/rules.hpp"

namespace maxdpll::presolve {
namespace {

// Of one literal. A coefficient is negative where the row holds its negation.
using Column = std::vector<std::pair<int, Wide>>;

class Twins {
 public:
  explicit Twins(Workspace& space) : space_(space), family_of_(space.variables(), kNone) {}

  int fix_needed() {
    find_families();
    if (families_.empty()) return 0;
    is_due_.assign(space_.rows(), 1);
    for (int row = space_.rows(); row-- > 0;) due_.push_back(row);
    // Each pass over a row settles some twin, but a long row could be read once for each.
    for (Ticks left = kTwinPasses * terms_; !due_.empty() && !space_.is_refuted() && left > 0;) {
      const int index = due_.back();
      due_.pop_back();
      is_due_[index] = 0;
      const Row row = space_.row(index);
      left -= row.terms.size();
      limit_counts(row);
    }
    return fixed_;
  }

 private:
  static constexpr int kNone = -1;

  struct Family {
    std::vector<Lit> members;
    std::vector<int> rows;
  };

  void find_families() {
    std::vector<Column> columns(space_.variables());
    for (int index = 0; index < space_.rows(); ++index) {
      const Row row = space_.row(index);
      terms_ += row.terms.size();
      for (const auto& [literal, coefficient] : row.terms)
        if (space_.usage_of(var_of(literal)).clauses() == 0)
          columns[var_of(literal)].emplace_back(index,
                                                is_positive(literal) ? coefficient : -coefficient);
      space_.meter.spend(40 * row.terms.size());
    }
    // Each variable is taken as the literal that its first row holds.
    std::vector<Lit> literals;
    for (Var variable = 0; variable < space_.variables(); ++variable) {
      Column& column = columns[variable];
      if (column.empty()) continue;
      literals.push_back(literal_of(variable, column[0].second > 0));
      if (!is_positive(literals.back()))
        for (auto& entry : column) entry.second = -entry.second;
    }
    const auto key = [&](Lit literal) {
      space_.meter.spend(5);
      return std::tie(space_.usage(literal).unit_weight, space_.usage(negated(literal)).unit_weight,
                      columns[var_of(literal)]);
    };
    std::stable_sort(literals.begin(), literals.end(),
                     [&](Lit a, Lit b) { return key(a) < key(b); });
    for (auto first = literals.begin(), end = first; first != literals.end(); first = end) {
      end = std::find_if(first + 1, literals.end(),
                         [&](Lit each) { return key(each) != key(*first); });
      if (end - first < 2) continue;
      for (auto member = first; member != end; ++member)
        family_of_[var_of(*member)] = count_of(families_);
      Family& family = families_.emplace_back(Family{{first, end}, {}});
      for (const auto& entry : columns[var_of(*first)]) family.rows.push_back(entry.first);
    }
  }

  void limit_counts(const Row& row) {
    std::map<int, std::pair<Term, int>> counts;
    for (const Term& term : row.terms)
      if (const int family = family_of_[var_of(term.literal)]; family != kNone)
        ++counts.try_emplace(family, term, 0).first->second.second;
    space_.meter.spend(40 * row.terms.size());
    for (const auto& [family, counted] : counts) {
      const auto& [term, open] = counted;
      if (const Wide most = row.bound / term.coefficient; most < open) {
        // Fixing propagates, and may change the row, which is then due again.
        return falsify(families_[family], term.literal, open - static_cast<int>(most));
      }
    }
  }

  // Makes so many open members false in the sense of `literal`, which is one or its negation.
  void falsify(Family& family, Lit literal, int count) {
    std::vector<Lit>& members = family.members;
    const auto is_closed = [&](Lit member) { return !space_.is_open(var_of(member)); };
    members.erase(std::remove_if(members.begin(), members.end(), is_closed), members.end());
    const Lit flip = std::find(members.begin(), members.end(), literal) != members.end();
    space_.meter.spend(10 * members.size());
    if (space_.known) {
      Model& model = space_.known.model;
      const auto holding = std::count_if(members.begin(), members.end(),
                                         [&](Lit member) { return holds(model, member ^ flip); });
      for (int place = 0; place < count_of(members); ++place)
        make_true(model, members[place] ^ flip ^ (place >= holding));
    }
    for (int place = 0; place < count; ++place) space_.fix(members[place] ^ flip);
    fixed_ += count;
    for (int row : family.rows)
      if (!std::exchange(is_due_[row], 1)) due_.push_back(row);
  }

  Workspace& space_;
  std::vector<int> family_of_, due_;
  std::vector<std::uint8_t> is_due_;
  std::vector<Family> families_;
  Ticks terms_ = 0;
  int fixed_ = 0;
};

}  // namespace

int fix_twins(Workspace& space) {
  const auto is_in_rows_alone = [](const Usage& a, const Usage& b) {
    return a.clauses() + b.clauses() == 0 && a.rows + b.rows > 0;
  };
  return space.has_variable(is_in_rows_alone) ? Twins(space).fix_needed() : 0;
}

}  // namespace maxdpll::presolve
