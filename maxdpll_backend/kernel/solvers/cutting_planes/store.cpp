#include "solvers/cutting_planes/store.hpp"

#include "params/cutting_planes.hpp"
#include "sat/propagation.hpp"

namespace maxdpll::cutting_planes {

Store::Store(int variables, Derivation* own_log)
    : log(own_log), places_(2 * static_cast<std::size_t>(variables)) {
  engine_.grow(variables);
}

void Store::add(Inequality inequality, int glue, proof::Id id) {
  if (inequality.degree <= 0) return;
  inequality.saturate();
  const auto is_enough = [&](const Summand& term) { return term.coefficient == inequality.degree; };
  if (!std::all_of(inequality.terms.begin(), inequality.terms.end(), is_enough))
    return add_row(std::move(inequality), glue, id);
  add_clause(inequality, glue);
  if (log) log->proof.erase(id);
}

void Store::add_clause(Inequality& clause, int glue) {
  literals_.clear();
  for (const Summand& term : clause.terms) literals_.push_back(term.literal);
  if (trail().level() == 0) {
    if (glue != kGiven && engine_.on_learned) engine_.on_learned(literals_);
    return engine_.add_clause(literals_);
  }
  const auto position = [&](Lit literal) {
    return trail().is_free(literal) ? trail().size() : trail().position_of(literal);
  };
  std::partial_sort(literals_.begin(), literals_.begin() + 2, literals_.end(),
                    [&](Lit a, Lit b) { return position(a) > position(b); });
  MAXDPLL_INVARIANT(trail().is_free(literals_[0]) && trail().is_false(literals_[1]));
  engine_.assign(literals_[0], engine_.attach_learned(literals_, glue));
}

void Store::add_row(Inequality inequality, int glue, proof::Id id) {
  std::stable_sort(
      inequality.terms.begin(), inequality.terms.end(),
      [](const Summand& a, const Summand& b) { return a.coefficient > b.coefficient; });
  engine_.spend(200 + 50 * inequality.terms.size());
  if (glue != kGiven) learned_terms_ += inequality.terms.size();
  const Kept& row = rows_.emplace_back(Kept{std::move(inequality), glue, uses_, id});
  std::int64_t room = -row.degree - row.terms[0].coefficient;
  for (const auto& [literal, coefficient] : row.terms)
    room += is_counted(literal) ? 0 : coefficient;
  rooms_.push_back(room);
  place(rows() - 1);
  review(rows() - 1);
}

void Store::place(int row) {
  for (const auto& [literal, coefficient] : rows_[row].terms)
    places_[literal].push_back({row, coefficient});
}

void Store::strengthen(int row, std::int64_t degree, proof::Id premise) {
  rooms_[row] -= degree - std::exchange(rows_[row].degree, degree);
  if (log)
    log->proof.erase(
        std::exchange(rows_[row].id, log->proof.implied(row_of(rows_[row]), premise, 1)));
  review(row);
}

// Those that have gone unused for longest, the more so the higher their glue.
void Store::reduce() {
  const auto badness = [&](const Kept& row) { return (uses_ - row.last_use + 1) * row.glue; };
  std::vector<std::int64_t> ranked;
  for (const Kept& row : rows_)
    if (row.glue != kGiven) ranked.push_back(badness(row));
  if (ranked.empty()) return;
  const auto middle = ranked.begin() + ranked.size() / 2;
  std::nth_element(ranked.begin(), middle, ranked.end());
  for (std::vector<Place>& places : places_) places.clear();
  if (log) log->clauses.keep_fixed(trail().fixed());
  int kept = 0;
  for (int row = 0; row < rows(); ++row) {
    engine_.spend(50 + 8 * rows_[row].terms.size());
    if (badness(rows_[row]) >= *middle) {
      learned_terms_ -= rows_[row].terms.size();
      if (log) log->proof.erase(rows_[row].id);
      continue;
    }
    if (kept < row) rows_[kept] = std::move(rows_[row]);
    rooms_[kept] = rooms_[row];
    place(kept++);
  }
  rows_.resize(kept);
  rooms_.resize(kept);
}

// A reason's note is its row.
void Store::review(int row) {
  const std::vector<Summand>& terms = rows_[row].terms;
  const std::int64_t slack = rooms_[row] + terms[0].coefficient;
  if (slack < 0) {
    broken_ = row;
    return;
  }
  auto term = terms.begin();
  for (; term != terms.end() && term->coefficient > slack; ++term)
    if (trail().is_free(term->literal)) engine_.assign(term->literal, sat::Reason::chosen(row));
  engine_.spend(25 + 2 * (term - terms.begin()));
}

// Rows go first, since they are the stronger reasons.
bool Store::propagate() {
  while (broken_ == kNoRow) {
    if (counted_ == trail().size()) {
      if (engine_.is_propagated()) return true;
      if (!engine_.propagate_next()) return false;
      continue;
    }
    const std::vector<Place>& places = places_[negated(trail()[counted_++])];
    std::int64_t* const rooms = rooms_.data();
    for (const auto& [row, coefficient] : places)
      if ((rooms[row] -= coefficient) < 0 && broken_ == kNoRow) review(row);
    engine_.spend(30 + 3 * places.size());
  }
  return false;
}

void Store::uncount(int kept) {
  broken_ = kNoRow;
  std::int64_t* const rooms = rooms_.data();
  while (counted_ > kept)
    for (const auto& [row, coefficient] : places_[negated(trail()[--counted_])])
      rooms[row] += coefficient;
}

void Store::load_row(int row, Inequality& loaded) {
  rows_[row].last_use = ++uses_;
  loaded.terms.clear();
  loaded.degree = rows_[row].degree;
  if (log && rows_[row].id == 0) rows_[row].id = log->proof.restate(row_of(rows_[row]));
  if (log) log->push(rows_[row].id);
  for (const Summand& term : rows_[row].terms) {
    if (!trail().is_fixed(term.literal)) {
      loaded.terms.push_back(term);
      continue;
    }
    if (trail().is_true(term.literal)) loaded.degree -= term.coefficient;
    if (log) log->drop_fixed(term, trail().is_true(term.literal));
  }
  engine_.spend(50 + 8 * rows_[row].terms.size());
}

void Store::load_clause(Span<Lit> literals, Lit forced, Inequality& loaded) {
  loaded.terms.clear();
  loaded.degree = 1;
  if (forced != kNoLit) loaded.terms.push_back({forced, 1});
  for (Lit literal : literals)
    if (literal != forced && !trail().is_fixed(literal)) loaded.terms.push_back({literal, 1});
  if (log) log->push(loaded);
  engine_.spend(30 + 8 * literals.size());
}

void Store::load_conflict(Inequality& loaded) {
  broken_ == kNoRow ? load_clause(engine_.conflict(), kNoLit, loaded) : load_row(broken_, loaded);
}

void Store::load_reason(Lit forced, Inequality& loaded) {
  const sat::Reason& reason = trail().reason_of(forced);
  if (reason.is_chosen()) return load_row(reason.note(), loaded);
  if (reason.is_clause()) engine_.arena()[reason.clause()].set_age(0);
  load_clause(engine_.literals_of(reason), forced, loaded);
}

}  // namespace maxdpll::cutting_planes
