#include "solvers/cutting_planes/analysis.hpp"

#include <numeric>

#include "params/cutting_planes.hpp"

namespace maxdpll::cutting_planes {

bool Analysis::analyse() {
  involved_.clear();
  sum_.clear();
  store_.load_conflict(reason_);
  add_reason(1);
  while (trail_.level() > 0) {
    const Survey survey = saturate_and_survey();
    if (survey.largest > kLargestCoefficient) {
      divide_sum(survey.largest / kCoefficientAfterOverflow + 1);
    } else if (survey.slack < 0) {
      store_.backtrack(trail_.level() - 1, freed_);
    } else if (survey.slack < survey.largest_free) {
      go_back_to_assertion();
      return true;
    } else {
      resolve();
    }
  }
  return false;
}

Analysis::Survey Analysis::saturate_and_survey() {
  const auto most = static_cast<std::int64_t>(
      std::min<Wide>(sum_.degree(), std::numeric_limits<std::int64_t>::max()));
  const int level = trail_.level();
  Survey survey{-sum_.degree(), 0, 0};
  sum_.for_each([&](Lit literal, std::int64_t& coefficient) {
    coefficient = std::min(coefficient, most);
    const bool is_free = trail_.is_free(literal) | (trail_.level_of(literal) == level);
    survey.slack += (is_free | trail_.is_true(literal)) ? coefficient : 0;
    survey.largest_free = std::max(survey.largest_free, is_free ? coefficient : 0);
    survey.largest = std::max(survey.largest, coefficient);
  });
  if (log_) log_->saturate();
  meter_.spend(30 + 4 * sum_.size());
  return survey;
}

void Analysis::divide_sum(std::int64_t divisor) {
  if (log_) {
    sum_.for_each([&](Lit literal, std::int64_t coefficient) {
      if (!trail_.is_false(literal)) log_->weaken(literal, coefficient % divisor);
    });
    log_->divide(divisor);
  }
  sum_.divide(divisor, [&](Lit literal) { return trail_.is_false(literal); });
}

// On the latest literal that the sum needs. That is no decision, or the sum would force it.
void Analysis::resolve() {
  int end = trail_.size();
  while (sum_.coefficient(negated(trail_[end - 1])) == 0) --end;
  store_.shrink(end, freed_);
  const Lit forced = trail_[end - 1];
  store_.load_reason(forced, reason_);
  round_reason(forced);
  add_reason(sum_.coefficient(negated(forced)));
  store_.shrink(end - 1, freed_);
}

// To a coefficient of 1 for the forced literal, and so to no slack: a literal that is not false
// first loses its remainder.
void Analysis::round_reason(Lit forced) {
  reason_.saturate();
  if (log_) log_->saturate();
  std::int32_t divisor = 1;
  for (const Summand& term : reason_.terms)
    if (term.literal == forced) divisor = term.coefficient;
  if (divisor == 1) return;
  meter_.spend(10 * reason_.terms.size());
  for (Summand& term : reason_.terms) {
    const std::int32_t lost = trail_.is_false(term.literal) ? 0 : term.coefficient % divisor;
    term.coefficient -= lost;
    reason_.degree -= lost;
    if (log_) log_->weaken(term.literal, lost);
  }
  reason_.weaken([](const Summand& term) { return term.coefficient == 0; });
  reason_.divide(divisor);
  reason_.saturate();
  if (!log_) return;
  log_->divide(divisor);
  log_->saturate();
}

void Analysis::add_reason(std::int64_t factor) {
  for (const Summand& term : reason_.terms)
    if (trail_.is_false(term.literal)) involved_.insert(var_of(term.literal));
  sum_.add(reason_, factor);
  if (log_) log_->add(factor);
  meter_.spend(store_.engine().take_ticks() + 6 * reason_.terms.size());
}

void Analysis::go_back_to_assertion() {
  std::vector<Summand>& terms = lesson_.terms;
  terms.clear();
  sum_.for_each([&](Lit literal, std::int64_t coefficient) {
    terms.push_back({literal, static_cast<std::int32_t>(coefficient)});
  });
  lesson_.degree = static_cast<std::int64_t>(sum_.degree());
  const auto level_of = [&](const Summand& term) {
    return trail_.is_free(term.literal) ? trail_.level() + 1 : trail_.level_of(term.literal);
  };
  std::stable_sort(terms.begin(), terms.end(),
                   [&](const Summand& a, const Summand& b) { return level_of(a) > level_of(b); });
  meter_.spend(200 + 60 * terms.size());

  // From the latest level down, as literals come free. Those of the present level are free at once.
  std::int64_t slack = -lesson_.degree, largest = 0, slack_there = 0;
  for (const Summand& term : terms) slack += trail_.is_false(term.literal) ? 0 : term.coefficient;
  int level = 0;
  for (auto term = terms.begin(); term != terms.end();) {
    for (const int own = level_of(*term); term != terms.end() && level_of(*term) == own; ++term) {
      slack += trail_.is_false(term->literal) ? term->coefficient : 0;
      largest = std::max<std::int64_t>(largest, term->coefficient);
    }
    if (slack < 0 || slack >= largest) continue;
    level = term == terms.end() ? 0 : level_of(*term);
    slack_there = slack;
  }
  store_.backtrack(level, freed_);
  simplify_lesson(slack_there);
}

// It keeps only the literals that force, and those that are forced.
void Analysis::simplify_lesson(std::int64_t slack) {
  lesson_.weaken([&](const Summand& term) {
    const bool goes = !trail_.is_false(term.literal) && term.coefficient <= slack;
    if (goes && log_) log_->weaken(term.literal, term.coefficient);
    return goes;
  });
  lesson_.saturate();
  if (log_) log_->saturate();
  std::int32_t divisor = 0;
  glue_ = 1;
  int last_level = -1;
  for (const auto& [literal, coefficient] : lesson_.terms) {
    if (divisor != 1) divisor = std::gcd(divisor, coefficient);
    if (trail_.is_false(literal))
      glue_ += std::exchange(last_level, trail_.level_of(literal)) != trail_.level_of(literal);
  }
  if (divisor > 1) lesson_.divide(divisor);
  if (divisor > 1 && log_) log_->divide(divisor);
}

}  // namespace maxdpll::cutting_planes
