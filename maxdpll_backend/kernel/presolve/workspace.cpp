#include "presolve/workspace.hpp"

#include "params/presolve.hpp"
#include "presolve/log.hpp"

namespace maxdpll::presolve {

Workspace::Workspace(const Formula<Wide>& formula, Wide given_top, Stack& given_stack,
                     KnownOptimum& optimum, Log* given_log, Meter& given_meter)
    : top(given_top),
      stack(given_stack),
      known(optimum),
      log(given_log),
      meter(given_meter),
      first_link_(2 * static_cast<std::size_t>(formula.variables), kEnd),
      first_term_link_(first_link_),
      is_open_(formula.variables, 1),
      is_true_(first_link_.size()),
      is_touched_(formula.variables, 1) {
  usages_.reserve(first_link_.size());
  while (usages_.size() < first_link_.size()) {
    const std::size_t more = std::min(kClearedAtOnce, first_link_.size() - usages_.size());
    usages_.resize(usages_.size() + more);
    meter.spend(20 * more);
  }
  clauses_.reserve(formula.weights.size());
  arena_.reserve(formula.clauses.literals().size());
  store({nullptr, nullptr}, formula.constant);
  for (int index = 0; index < formula.clauses.size(); ++index)
    store(formula.clauses[index], formula.weights[index]);
  for (int index = 0; index < formula.groups.size(); ++index)
    add_row(Row::counting(formula.groups[index], 1));
  for (const Row& row : formula.rows) add_row(row);
  changes_ = 0;
  may_have_copies_ = false;
  propagate();
}

bool Workspace::has_variable(const std::function<bool(const Usage&, const Usage&)>& test) {
  for (Var variable = 0; variable < variables(); ++variable) {
    meter.spend(5);
    if (is_open(variable) && test(usages_[2 * variable], usages_[2 * variable + 1])) return true;
  }
  return false;
}

Usage Workspace::usage_of(Var variable) const {
  const Usage &a = usage(literal_of(variable, true)), &b = usage(literal_of(variable, false));
  return {a.unit_weight + b.unit_weight, a.soft_weight + b.soft_weight, a.hard + b.hard,
          a.soft + b.soft, a.rows + b.rows};
}

Span<Lit> Workspace::literals(int clause) {
  Clause& stored = clauses_[clause];
  Lit* const first = arena_.data() + stored.first;
  if (stored.open < stored.size) drop_fixed_literals(stored);
  meter.spend(3 + stored.size);
  return {first, first + stored.size};
}

void Workspace::drop_fixed_literals(Clause& clause) {
  Lit* const first = arena_.data() + clause.first;
  std::vector<Lit> before;
  if (log && clause.weight != kHardWeight) before.assign(first, first + clause.size);
  const auto is_fixed = [&](Lit literal) { return !is_open(var_of(literal)); };
  clause.size = static_cast<int>(std::remove_if(first, first + clause.size, is_fixed) - first);
  if (!before.empty()) log->shorten(before, {first, first + clause.size}, clause.weight);
}

// Only when asked: on many formulas no rule ever needs the lists.
void Workspace::link_new_clauses() {
  links_.reserve(arena_.capacity());
  for (; linked_ < clauses(); ++linked_) {
    if (weight(linked_) == 0) continue;
    for (Lit literal : literals(linked_))
      links_.push_back({linked_, std::exchange(first_link_[literal], count_of(links_))});
  }
}

void Workspace::list_clauses_with(Lit literal, std::vector<int>& found) {
  if (linked_ < clauses()) link_new_clauses();
  for (int* link = &first_link_[literal]; *link != kEnd;) {
    Link& entry = links_[*link];
    meter.spend(10);
    if (weight(entry.clause) == 0) {
      *link = entry.next;
    } else {
      found.push_back(entry.clause);
      link = &entry.next;
    }
  }
}

Row Workspace::row(int index) const {
  Row open{{}, rows_[index].row.bound};
  for (const Term& term : rows_[index].row.terms)
    if (is_open(var_of(term.literal))) open.terms.push_back(term);
  meter.spend(30 + 5 * rows_[index].row.terms.size());
  return open;
}

Row Workspace::whole_row(int index) const {
  Row whole = rows_[index].row;
  for (const Term& term : whole.terms) whole.bound += is_true_[term.literal] ? term.coefficient : 0;
  return whole;
}

void Workspace::add(Span<Lit> literals, Wide weight) {
  meter.spend(20 + 10 * literals.size());
  normalised_.clear();
  for (Lit literal : literals) {
    if (is_true_[literal]) return;
    if (!is_true_[negated(literal)]) normalised_.push_back(literal);
  }
  std::sort(normalised_.begin(), normalised_.end());
  normalised_.erase(std::unique(normalised_.begin(), normalised_.end()), normalised_.end());
  const auto clash = [](Lit a, Lit b) { return a == negated(b); };
  if (std::adjacent_find(normalised_.begin(), normalised_.end(), clash) != normalised_.end())
    return;
  if (log && weight == kHardWeight) log->derive(normalised_);
  store(normalised_, weight);
}

void Workspace::store(Span<Lit> normalised, Wide weight) {
  if (weight == 0) return;
  meter.spend(10);
  if (weight != kHardWeight) soft_total_ += weight;
  if (normalised.empty()) {
    constant_ = capped_sum(constant_, weight);
  } else if (normalised.size() == 1) {
    add_unit(normalised[0], weight);
  } else {
    if (arena_.size() + normalised.size() > ClauseList::kMaxItems)
      throw std::length_error("presolving takes fewer than 2^31 literals");
    clauses_.push_back({weight, count_of(arena_), count_of(normalised), count_of(normalised)});
    for (Lit literal : normalised) arena_.push_back(literal);
    may_have_copies_ = true;
    tally(clauses() - 1, 1);
  }
}

void Workspace::add_unit(Lit literal, Wide weight) {
  if (weight == kHardWeight) return forced_.push_back(literal);
  Wide& opposite = usages_[negated(literal)].unit_weight;
  const Wide either_way = std::min(weight, opposite);
  opposite -= either_way;
  soft_total_ -= either_way;
  constant_ = capped_sum(constant_, either_way);
  usages_[literal].unit_weight += weight - either_way;
  touch(var_of(literal));
}

void Workspace::tally(int clause, int sign) {
  const Clause& stored = clauses_[clause];
  const Wide weight = sign * stored.weight;
  for (int position = 0; position < stored.size; ++position) {
    const Lit literal = arena_[stored.first + position];
    if (stored.weight == kHardWeight) {
      usages_[literal].hard += sign;
    } else {
      usages_[literal].soft += sign;
      usages_[literal].soft_weight += weight;
    }
    touch(var_of(literal));
  }
  ++changes_;
  meter.spend(12 * stored.size);
}

void Workspace::remove(int clause) {
  tally(clause, -1);
  if (!is_hard(clause)) soft_total_ -= weight(clause);
  clauses_[clause].weight = 0;
}

void Workspace::harden(int clause) {
  if (log) log->derive(literals(clause));
  remove(clause);
  clauses_[clause].weight = kHardWeight;
  tally(clause, 1);
}

// Its variables are open.
void Workspace::add_row(Row row) {
  std::stable_sort(row.terms.begin(), row.terms.end(),
                   [](const Term& a, const Term& b) { return a.coefficient > b.coefficient; });
  for (int term = 0; term < count_of(row.terms); ++term) {
    const Lit literal = row.terms[term].literal;
    term_links_.push_back(
        {rows(), term, std::exchange(first_term_link_[literal], count_of(term_links_))});
    ++usages_[negated(literal)].rows;
    meter.spend(30);
  }
  const Wide total = row.total();
  rows_.push_back({std::move(row), total, 0});
  ++changes_;
  review_row(rows() - 1);
}

void Workspace::remove_row(int index) {
  for (const Term& term : std::exchange(rows_[index].row.terms, {})) {
    --usages_[negated(term.literal)].rows;
    touch(var_of(term.literal));
    meter.spend(10);
  }
  ++changes_;
}

void Workspace::review_row(int index) {
  auto& [row, open_total, first] = rows_[index];
  if (row.bound < 0) constant_ = kHardWeight;
  if (open_total <= row.bound) return remove_row(index);
  for (; first < row.terms.size() && row.terms[first].coefficient > row.bound; ++first) {
    const Lit literal = row.terms[first].literal;
    if (is_open(var_of(literal))) forced_.push_back(negated(literal));
  }
}

void Workspace::update_rows(Lit literal, bool is_true) {
  for (int link = first_term_link_[literal]; link != kEnd; link = term_links_[link].next) {
    OpenRow& open = rows_[term_links_[link].row];
    meter.spend(15);
    if (open.row.terms.empty()) continue;
    const Wide coefficient = open.row.terms[term_links_[link].term].coefficient;
    open.open_total -= coefficient;
    if (is_true) open.row.bound -= coefficient;
    review_row(term_links_[link].row);
  }
}

void Workspace::close(Var variable) {
  is_open_[variable] = 0;
  for (bool value : {true, false})
    soft_total_ -= std::exchange(usages_[literal_of(variable, value)].unit_weight, 0);
  ++changes_;
}

void Workspace::eliminate(Var variable) {
  affected_.clear();
  for (bool value : {true, false}) list_clauses_with(literal_of(variable, value), affected_);
  for (int clause : affected_) remove(clause);
  close(variable);
}

void Workspace::assign(Lit literal) {
  const Wide paid = usage(negated(literal)).unit_weight;
  is_true_[literal] = 1;
  stack.push_true(literal);
  close(var_of(literal));
  store({nullptr, nullptr}, paid);
  affected_.clear();
  list_clauses_with(literal, affected_);
  for (int clause : affected_) remove(clause);
  affected_.clear();
  list_clauses_with(negated(literal), affected_);
  for (int clause : affected_) {
    may_have_copies_ |= --clauses_[clause].open > 1;
    if (clauses_[clause].open > 1) continue;
    const Wide moved = weight(clause);
    const Span<Lit> rest = literals(clause);
    remove(clause);
    store(rest, moved);
  }
  update_rows(literal, true);
  update_rows(negated(literal), false);
}

void Workspace::propagate() {
  while (!forced_.empty()) {
    const Lit literal = forced_.back();
    forced_.pop_back();
    meter.spend(20);
    if (is_true_[negated(literal)]) constant_ = kHardWeight;
    if (is_open(var_of(literal))) assign(literal);
  }
}

void Workspace::touch(Var variable) {
  if (!std::exchange(is_touched_[variable], 1)) touched_.push_back(variable);
}

std::vector<Var> Workspace::take_all() {
  touched_.resize(variables());
  std::iota(touched_.begin(), touched_.end(), 0);
  return take_touched();
}

std::vector<Var> Workspace::take_touched() {
  std::vector<Var> open;
  for (Var variable : touched_) {
    is_touched_[variable] = 0;
    if (is_open(variable) && !is_refuted()) open.push_back(variable);
    meter.spend(3);
  }
  touched_.clear();
  return open;
}

DisjointSets Workspace::parts() {
  DisjointSets sets(variables());
  for (int clause = 0; clause < clauses() && sets.count() > 1; ++clause) {
    if (weight(clause) == 0) continue;
    const Span<Lit> members = literals(clause);
    for (Lit literal : members) sets.join(var_of(members[0]), var_of(literal));
    meter.spend(4 * members.size());
  }
  for (int index = 0; index < rows(); ++index) {
    const std::vector<Term> terms = row(index).terms;
    for (const Term& term : terms) sets.join(var_of(terms[0].literal), var_of(term.literal));
  }
  return sets;
}

bool Workspace::keeps_known_optimum() {
  Wide cost = constant_;
  for (Lit literal = 0; literal < 2 * variables(); ++literal)
    if (!holds(known.model, literal))
      cost = capped_sum(cost, is_true_[literal] ? kHardWeight : usage(literal).unit_weight);
  for (int clause = 0; clause < clauses(); ++clause)
    if (weight(clause) > 0 && !known.satisfies(literals(clause)))
      cost = capped_sum(cost, weight(clause));
  for (int index = 0; index < rows(); ++index)
    if (!rows_[index].row.terms.empty() && !row(index).is_met_by(known.model)) return false;
  return cost == known.cost;
}

Formula<Wide> Workspace::finish() {
  std::vector<Var> kept = take_all(), renumbered(variables());
  for (int position = 0; position < count_of(kept); ++position)
    renumbered[kept[position]] = position;
  const auto renamed = [&](Lit literal) {
    return literal_of(renumbered[var_of(literal)], is_positive(literal));
  };
  // Looking for copies is most of the work, so it is done only if there can be any.
  const bool is_merged = may_have_copies_ || rows() > 0;
  const std::size_t most = clauses_.size() + kept.size();
  FormulaBuilder<Wide> builder(count_of(kept), is_merged ? most : 0, meter);
  std::vector<Lit> copy;
  const auto keep = [&](Span<Lit> literals, Wide weight) {
    if (weight == 0) return;
    copy.clear();
    for (Lit literal : literals) copy.push_back(renamed(literal));
    is_merged ? builder.add(copy, weight) : builder.add_as_it_is(copy, weight);
  };
  builder.add({}, constant_);
  for (int clause = 0; clause < clauses() && !is_refuted(); ++clause)
    if (weight(clause) > 0) keep(literals(clause), weight(clause));
  for (Var variable : kept)
    for (Lit literal : {literal_of(variable, true), literal_of(variable, false)})
      keep({&literal, &literal + 1}, usage(literal).unit_weight);
  for (int index = 0; index < rows() && !is_refuted(); ++index) {
    Row open = row(index);
    if (log && open.terms.size() < rows_[index].row.terms.size()) {
      log->derive(open, whole_row(index), open);
      log->tighten(open);
    }
    for (Term& term : open.terms) term.literal = renamed(term.literal);
    if (!open.terms.empty()) builder.add_row(std::move(open));
  }
  if (known) {
    for (int place = 0; place < count_of(kept); ++place)
      known.model[place] = known.model[kept[place]];
    known.model.resize(kept.size());
  }
  stack.push_renumbering(std::move(kept));
  return builder.finish();
}

}  // namespace maxdpll::presolve
