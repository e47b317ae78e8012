// One lane's end of the shared facts.
#pragma once

#include "portfolio/context.hpp"

namespace maxdpll {

template <class W>
class FactExchange {
 public:
  explicit FactExchange(Context<W>& context);

  // Those that a fact may name.
  int variables() const { return variables_; }
  // From now on what this lane derives may rest on the top.
  void rely_on_top() { relies_on_top_ = true; }
  // Drops a clause that names another variable, or is too long to be worth another method's time.
  void share(Span<Lit> clause, bool is_core = false);

  bool has_news() const { return read_ < context_.shared.facts(); }
  // Calls take(fact) for each that another lane has added since the last call.
  template <class Take>
  void receive(Take take) {
    while (has_news()) {
      const Fact fact = context_.shared.fact(read_++);
      context_.meter.spend(100 + 10 * fact.clause.size());
      if (fact.author == this) continue;
      relies_on_top_ |= fact.below < kHard<Wide>;
      if (fact.kind == Fact::Kind::kFixed) is_fixed_[var_of(fact.clause[0])] = 1;
      ++received_;
      take(fact);
    }
  }

  void report(Stats& stats) const {
    if (shared_ > 0) stats["shared_facts"] += shared_;
    if (received_ > 0) stats["received_facts"] += received_;
  }

 private:
  Context<W>& context_;
  int variables_;
  KnownOptimum known_;
  std::vector<std::uint8_t> is_fixed_;  // as far as the others know already
  bool relies_on_top_ = false;
  int read_ = 0;
  std::uint64_t shared_ = 0, received_ = 0;
};

}  // namespace maxdpll
