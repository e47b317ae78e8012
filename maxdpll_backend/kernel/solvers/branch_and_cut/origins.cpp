#include "solvers/branch_and_cut/origins.hpp"

namespace maxdpll::branch_and_cut {

using proof::Id;

int Origins::add(Derivation most, Derivation least) {
  origins_.push_back({End{std::move(least)}, End{std::move(most)}});
  return size() - 1;
}

Id Origins::id_of(int origin, bool is_most) {
  End& end = origins_.at(origin)[is_most];
  if (end.derive) end.id = std::exchange(end.derive, nullptr)();
  return end.id;
}

void Origins::derive(Span<Multiplier> multipliers) {
  for (const Multiplier& each : multipliers) id_of(each.origin, each.is_most);
}

void Origins::add(proof::Sum& sum, Span<Multiplier> multipliers) const {
  for (const auto& [origin, is_most, factor] : multipliers)
    sum.add(origins_[origin][is_most].id, factor);
}

void Origins::truncate(int count) {
  std::vector<Id> derived;
  for (; size() > count; origins_.pop_back())
    for (const End& end : origins_.back()) derived.push_back(end.id);
  proof_.erase(derived);
}

void Origins::keep_only(int first, const std::vector<Constraint>& constraints) {
  std::vector<std::uint8_t> is_kept(size() - first);
  for (const Constraint& constraint : constraints) is_kept.at(constraint.origin - first) = 1;
  for (int origin = first; origin < size(); ++origin)
    if (!is_kept[origin - first]) origins_[origin] = {};
}

Id Origins::narrowed(Id constraint, const Row& row, int bits) {
  const int shift = Constraint::shift_for(row, row.total(), bits);
  if (shift == 0) return constraint;
  const Id narrow =
      proof_.implied(Constraint::implied_by(row, bits).side(true), constraint, Wide{1} << shift);
  proof_.erase(constraint);
  return narrow;
}

int Origins::given(const Row& most, const Row* least) {
  const auto derivation = [this](const Row& row) -> Derivation {
    return [this, row] { return narrowed(proof_.restate(row), row, kCoefficientBits); };
  };
  return add(derivation(most), least ? derivation(*least) : nullptr);
}

int Origins::clipped(const Constraint& constraint, bool is_most) {
  const Derivation derivation = [this, row = constraint.side(is_most), whole = constraint.origin,
                                 is_most] {
    const Id restricted = proof_.implied(row, id_of(whole, is_most), 1);
    const Id saturated = ((proof_.out << "pol").id(restricted) << "s").end();
    proof_.erase(restricted);
    return saturated;
  };
  return is_most ? add(derivation) : add(nullptr, derivation);
}

Id Origins::finished(Id cut, Row row, int bits) {
  if (row.bound >= 0) {
    proof_.erase(std::exchange(cut, proof_.tightened(cut, row)));
    row.tighten();
  }
  return narrowed(cut, row, bits);
}

int Origins::rounding(Split split, int bits) {
  return add([this, split = std::move(split), bits] {
    return finished(derive_cut(split), split.cut, bits);
  });
}

int Origins::lifting(KnapsackCut knapsack, Row cut, Wide most, Multiplier row, int bits) {
  return add([this, knapsack = std::move(knapsack), cut = std::move(cut), most, row, bits] {
    const Id premise = id_of(row.origin, row.is_most);
    return finished(knapsack.derive(proof_, cut, most, premise, row.factor), cut, bits);
  });
}

Id Origins::derive_cut(const Split& split) {
  derive(split.lower_rows);
  derive(split.upper_rows);
  const Id violated = proof_.assume_not(split.cut);
  const auto refute = [&](Id side, Wide factor, Span<Multiplier> rows) {
    proof::Sum sum(proof_.out);
    add(sum, rows);
    sum.add(side, factor);
    sum.add(violated);
    sum.finish();
    return proof_.qed();
  };
  const Id lower_case = proof_.assume_not(proof::negation_of(split.lower_case));
  const Id upper_case = refute(lower_case, split.lower_factor, split.lower_rows);
  return refute(upper_case, split.upper_factor, split.upper_rows);
}

}  // namespace maxdpll::branch_and_cut
