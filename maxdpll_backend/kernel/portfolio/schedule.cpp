#include "portfolio/schedule.hpp"

#include <cmath>

#include "params/policy.hpp"

namespace maxdpll {

using namespace params::portfolio;

bool Standing::is_near_proof() const { return open_share < kNearProof; }

bool Standing::has_stalled(double fair_try) const {
  return spent > std::max(kStallFactor * last_find, fair_try);
}

bool Standing::is_sparse_or_reduced() const {
  return formula.soft_pairs <= kSparsePairs * std::pow(formula.variables, 1.5) ||
         reduced_share >= kMuchReduced;
}

bool Standing::may_be_sparse() const {
  return is_sparse_or_reduced() || formula.telling_pairs <= kFewTellingPairs * formula.variables;
}

bool Standing::is_outclassed() const {
  return first_gap && rival_first_gap && *first_gap > kOutclassedGap * *rival_first_gap;
}

double Standing::unless_long_past(double delay) const {
  return total_spent < kLongestWait * delay ? delay : 0;
}

const std::vector<int>& Schedule::order(const Situation& now) {
  collect_bids(now);
  follow_forecasts();
  shrink_long_shots();
  for (int index : order_) {
    Entry& entry = entries[index];
    const Ticks taken = entry.record.spent + entry.pending;
    const Ticks longest = entry.bid.appeal > 0 ? kLongestFindingTurn : kLongestTurn;
    entry.turn = static_cast<Ticks>(entry.bid.first_turn) +
                 std::min(static_cast<Ticks>(kTurnGrowth * entry.record.spent), longest);
    // A method with a small share earns its turn beforehand, so short solves never see it.
    const Ticks deposit = entry.bid.share < kShareWithoutDeposit ? entry.turn : 0;
    entry.due =
        entry.bid.share > 0 ? entry.bid.delay + (taken + deposit) / entry.bid.share : INFINITY;
  }
  set_time_aside_for_models(now);
  std::sort(order_.begin(), order_.end(), [&](int a, int b) {
    return std::pair(entries[a].due, a) < std::pair(entries[b].due, b);
  });
  return order_;
}

void Schedule::collect_bids(const Situation& now) {
  const auto takes_over = [](const Entry& each) { return each.record.progress.takes_over; };
  const auto taker = std::find_if(entries.begin(), entries.end(), takes_over);
  const Standing common = common_standing(now);
  order_.clear();
  provers_.clear();
  int favourites = 0;
  for (int index = 0; index < count_of(entries); ++index) {
    Entry& entry = entries[index];
    const MethodInfo& method = *entry.method;
    const bool is_idle =
        taker != entries.end() ? &entry != &*taker : features.components > 1 && !method.is(kNests);
    entry.bid = {};
    if (!entry.is_allowed || !method.bid || (is_idle && !method.is(kAnyComponents))) continue;
    Standing standing = common;
    fill_in(standing, entry, now);
    entry.bid = method.bid(standing);
    if (entry.bid.share <= 0 && entry.bid.appeal <= 0) continue;
    order_.push_back(index);
    if (!method.is(kProves) || std::isinf(entry.bid.share)) continue;
    provers_.push_back(index);
    favourites += entry.bid.share >= 1;
  }
  for (int index : provers_)
    if (Bid& bid = entries[index].bid; bid.share_if_rivalled && favourites > (bid.share >= 1))
      bid.share = *bid.share_if_rivalled;
  const auto has_withdrawn = [&](int index) {
    return entries[index].bid.share <= 0 && entries[index].bid.appeal <= 0;
  };
  for (std::vector<int>* list : {&order_, &provers_})
    list->erase(std::remove_if(list->begin(), list->end(), has_withdrawn), list->end());
}

Standing Schedule::common_standing(const Situation& now) const {
  Standing standing{features};
  const auto paid = static_cast<double>(now.bounds.top - now.constant);
  const double falsified = paid * (features.soft + features.soft_units) /
                           std::max(static_cast<double>(now.soft_weight), 1.0);
  standing.total_spent = spent;
  standing.has_model = now.has_model;
  standing.falsifies_many =
      features.is_mostly_soft &&
      falsified >= std::max(kFewestOfMany, kManyPerVariable * features.variables);
  if (paid > 0) standing.open_share = static_cast<double>(now.bounds.top - now.bounds.lower) / paid;
  for (const Entry& entry : entries) {
    const Record& record = entry.record;
    standing.reduced_share = std::max(standing.reduced_share, record.progress.reduced_share);
    if (!entry.method->is(kCubes) || record.spent <= standing.tree_spent) continue;
    standing.tree_spent = record.spent;
    standing.tree_outlook = record.outlook.value_or(0);
  }
  return standing;
}

void Schedule::fill_in(Standing& standing, const Entry& entry, const Situation& now) const {
  const auto gap_above = [&](Wide lower) {
    return static_cast<double>(now.bounds.top - lower) / std::max(now.saving, 1.0);
  };
  const Record& record = entry.record;
  standing.spent = record.spent;
  standing.last_find = record.last_find;
  standing.last_turn = record.last_turn;
  if (record.first_lower) standing.first_gap = gap_above(*record.first_lower);
  standing.gap = gap_above(record.progress.lower);
  standing.gap_in_clauses = static_cast<double>(now.bounds.top - record.progress.lower) *
                            (features.soft + features.soft_units) /
                            std::max(static_cast<double>(now.soft_weight), 1.0);
  standing.takes_over = record.progress.takes_over;
  standing.is_ahead = record.progress.lower > rival_bound(entry, now);
  standing.leads = leads(entry, now);
  for (const Entry& rival : entries) {
    if (&rival == &entry || !rival.method->is(kRelaxation) || rival.record.spent == 0) continue;
    standing.is_led |= leads(rival, now);
    if (!rival.record.first_lower) continue;
    const double gap = gap_above(*rival.record.first_lower);
    standing.rival_first_gap = std::min(gap, standing.rival_first_gap.value_or(gap));
  }
}

// Its bound has come several times as far as any other's, or has several times less far to go.
bool Schedule::leads(const Entry& entry, const Situation& now) const {
  const Wide top = now.bounds.top, own = std::min(entry.record.progress.lower, top);
  if (own <= now.constant) return false;
  Wide rival = now.constant;
  // A first solve is judged by its pace, since the others may have had far more time.
  const Ticks work = entry.record.first_lower ? spent : entry.record.spent;
  for (const Entry& other : entries)
    if (&other != &entry) rival = std::max(rival, other.record.lower_after(work));
  return own > rival && (own - now.constant > kLeadFactor * (rival - now.constant) ||
                         kLeadFactor * (top - own) < top - rival);
}

Wide Schedule::rival_bound(const Entry& entry, const Situation& now) const {
  Wide bound = now.constant;
  for (const Entry& rival : entries)
    if (&rival != &entry) bound = std::max(bound, rival.record.progress.lower);
  return bound;
}

// The method that seems about to finish becomes a favourite. If none is near, the shares even out.
void Schedule::follow_forecasts() {
  Entry* leader = nullptr;
  double largest = 0;
  for (int index : provers_) {
    Entry& entry = entries[index];
    largest = std::max(largest, entry.bid.share);
    if (entry.record.outlook && (!leader || entry.record.outlook < leader->record.outlook))
      leader = &entry;
  }
  if (!leader) return;
  const double soonest = *leader->record.outlook;
  if (soonest <= spent) {
    for (int index : provers_)
      if (Entry& entry = entries[index]; entry.record.outlook > kOutclassedOutlook * soonest)
        entry.bid.share = std::min(entry.bid.share, largest * kShareIfOutclassed);
    leader->bid.share = largest;
  } else if (spent > kPatience && soonest > kHopelessOutlook * spent) {
    for (int index : provers_)
      entries[index].bid.share = std::sqrt(entries[index].bid.share * largest);
  }
}

// Together the long shots cost a fifth of the time, which a proof in sight has no need of.
void Schedule::shrink_long_shots() {
  const auto is_on_course = [&](int index) {
    const Entry& entry = entries[index];
    return entry.bid.share > kLongShot && entry.record.outlook &&
           *entry.record.outlook <= kOnCourse * spent;
  };
  if (std::none_of(order_.begin(), order_.end(), is_on_course)) return;
  for (int index : order_)
    if (entries[index].bid.share < kLongShot) entries[index].bid.share *= kLongShotShrinking;
}

// Beside their own shares, the finders have one in common, which they take in the bandit's order.
void Schedule::set_time_aside_for_models(const Situation& now) {
  auto stake = static_cast<double>(now.bounds.top - now.constant);
  if (features.is_packing) stake = std::min(stake, now.saving);
  // The last step down is a hard search for one model, which the methods that prove make too.
  const auto open = static_cast<double>(now.bounds.top - now.bounds.lower - 1);
  const double gap = open / std::max(stake, 1.0);
  Prospect proof{spent - finders_.spent(), INFINITY, gap, now.threads, now.ticks_left};
  double proving = 0, pending = 0;
  for (int index : provers_) {
    const Entry& entry = entries[index];
    // A nested portfolio has finders of its own.
    if (entry.record.progress.takes_over) return;
    proof.outlook = std::min(proof.outlook, entry.record.outlook.value_or(INFINITY));
    if (entry.record.spent > 0) proving += entry.bid.share;
    if (const Record& record = entry.record; entry.method->is(kRelaxation) && !record.first_lower) {
      const Wide rise = record.progress.lower - record.lower_after(record.spent / 2);
      proof.closing = std::max(proof.closing, static_cast<double>(rise) / std::max(open, 1.0));
    }
  }
  int next = -1;
  const auto place = [&](int index) {
    return std::pair(entries[index].pending > 0, finders_.queued_at(index));
  };
  for (int index : order_) {
    if (entries[index].bid.appeal <= 0) continue;
    pending += entries[index].pending;
    if (next < 0 || place(index) < place(next)) next = index;
  }
  const double share = proving * finders_.ratio(proof);
  if (next < 0) return;
  Entry& entry = entries[next];
  if (pending == 0 && finders_.is_urgent(proof)) entry.due = -1;
  if (share <= 0) return;
  entry.due = std::min(entry.due, (finders_.spent() + pending + entry.turn) / share);
}

void Schedule::note_turn(int index, Ticks ticks, double gain) {
  Entry& entry = entries[index];
  entry.record.last_turn = spent += ticks;
  if (gain > 0) entry.record.last_find = entry.record.spent;
  if (gain > 0 && entry.method->is(kProves)) finders_.note_rival_find();
  if (entry.bid.appeal > 0) finders_.note(index, entry.bid.appeal, ticks, gain);
}

}  // namespace maxdpll
