#include "portfolio/fact_exchange.hpp"

#include "encodings/relaxed.hpp"
#include "params/policy.hpp"
#include "proof/proof.hpp"

namespace maxdpll {

using namespace params::portfolio;

template <class W>
FactExchange<W>::FactExchange(Context<W>& context)
    : context_(context), variables_(context.shared.formula().variables) {
  const Formula<W>& formula = context.shared.formula();
  for (int index = 0; index < formula.clauses.size(); ++index)
    variables_ += formula.clauses[index].size() > 1 && !formula.is_hard(index);
  context.meter.spend(2 * formula.weights.size());
  is_fixed_.resize(variables_);
  if (context.shared.known)
    known_ = context.shared.known.extended_to(with_linear_cost(formula, context.meter));
}

template <class W>
void FactExchange<W>::share(Span<Lit> clause, bool is_core) {
  const auto is_foreign = [&](Lit literal) { return var_of(literal) >= variables_; };
  if (clause.empty() || count_of(clause) > (is_core ? kLongestSharedCore : kLongestSharedClause) ||
      std::any_of(clause.begin(), clause.end(), is_foreign))
    return;
  const bool is_unit = clause.size() == 1;
  if (is_unit ? std::exchange(is_fixed_[var_of(clause[0])], 1)
              : context_.shared.facts() >= kMostFacts)
    return;
  const Wide below = relies_on_top_ ? context_.top() : kHard<Wide>;
  if (known_.is_below(below)) known_.require(known_.satisfies(clause), "a shared fact");
  const Fact::Kind kind = is_unit   ? Fact::Kind::kFixed
                          : is_core ? Fact::Kind::kCore
                                    : Fact::Kind::kShortClause;
  // Its author may forget it, so it gets a line of its own.
  if (proof::Proof* const proof = context_.shared.proof) proof->clause(clause);
  context_.shared.add({{clause.begin(), clause.end()}, kind, below, this});
  ++shared_;
}

template class FactExchange<Narrow>;
template class FactExchange<Wide>;

}  // namespace maxdpll
