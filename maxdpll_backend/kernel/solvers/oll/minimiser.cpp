#include "solvers/oll/minimiser.hpp"

#include "params/oll.hpp"

namespace maxdpll::oll {

using namespace params::oll;

Core Core::last_of(const Oracle& oracle, const std::vector<Lit>& all_conditions) {
  Core core;
  for (Lit literal : oracle.solver.core()) {
    const bool is_condition =
        std::binary_search(all_conditions.begin(), all_conditions.end(), literal);
    (is_condition ? core.conditions : core.literals).push_back(literal);
  }
  return core;
}

Minimiser::Minimiser(Core core, std::int64_t effort, const Oracle& oracle)
    : untried_(std::move(core.literals)),
      conditions_(std::move(core.conditions)),
      first_size_(size()),
      full_budget_(kMinimiseConflicts + kMinimisePerEffort * effort),
      last_conflict_(oracle.conflicts() +
                     (size() <= kLargestCheapCore ? full_budget_ : kDropConflicts)) {}

bool Minimiser::step(Oracle& oracle, const std::vector<Lit>& conditions,
                     const std::vector<Lit>& sorted) {
  if (untried_.empty() || size() <= 1 || oracle.conflicts() >= last_conflict_) return false;
  if (size() > kLargestCheapCore &&
      count_of(needed_) > kMostFailures + dropped() / kDropsPerFailure)
    return false;
  std::vector<Lit> rest = conditions;
  rest.insert(rest.end(), needed_.begin(), needed_.end());
  rest.insert(rest.end(), untried_.begin(), untried_.end() - 1);
  const Answer answer = oracle.guess(std::move(rest), kDropConflicts);
  if (answer != Answer::kCore) {
    is_tight_ |= answer == Answer::kModel;
    needed_.push_back(untried_.back());
    untried_.pop_back();
    return true;
  }
  const int before = size();
  Core core = Core::last_of(oracle, sorted);
  conditions_ = std::move(core.conditions);
  std::sort(core.literals.begin(), core.literals.end());
  const auto is_gone = [&](Lit literal) {
    return !std::binary_search(core.literals.begin(), core.literals.end(), literal);
  };
  for (std::vector<Lit>* list : {&needed_, &untried_})
    list->erase(std::remove_if(list->begin(), list->end(), is_gone), list->end());
  oracle.charge(Ticks{30} * before);
  last_conflict_ += kRewardConflicts * (before - size() - 1);
  if (before > kLargestCheapCore && size() <= kLargestCheapCore) last_conflict_ += full_budget_;
  return true;
}

Core Minimiser::result() const {
  Core core{needed_, conditions_, is_tight_};
  core.literals.insert(core.literals.end(), untried_.begin(), untried_.end());
  return core;
}

}  // namespace maxdpll::oll
