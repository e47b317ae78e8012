#include "presolve/counter_log.hpp"

#include "params/presolve.hpp"
#include "presolve/log.hpp"

namespace maxdpll::presolve {
namespace {

using proof::Id;

class Induction {
 public:
  Induction(Log& log, Span<Var> variables, const Circuit& circuit, int most)
      : proof_(log.outer_proof()), circuit_(circuit), most_(most), counts_(circuit.nodes.size()) {
    for (Lit literal : circuit.on)
      on_.push_back(log.outer(literal_of(variables[var_of(literal)], is_positive(literal))));
  }

  void take(int index, const std::map<int, Finding>& findings) {
    Count& own = counts_[index];
    std::vector<Lit> below;
    children_.fill(&none_);
    auto place = children_.begin();
    for (int child : circuit_.nodes[index].children) {
      *place++ = &counts_[child];
      below.insert(below.end(), counts_[child].digits.begin(), counts_[child].digits.end());
    }
    std::vector<Id> spent;
    if (below.empty()) {
      own.digits.push_back(on_[index]);
    } else {
      const std::vector<proof::Definition> defined = define(own, below);
      add_up(own, below, defined);
      for (const auto& each : defined) spent.insert(spent.end(), {each.if_true, each.if_false});
    }
    for (const auto& [count, finding] : findings) derive(own, count, finding);
    for (const Count* child : children_)
      spent.insert(spent.end(), child->lemmas.begin(), child->lemmas.end());
    proof_.erase(spent);
  }

  // The counts cancel, and no node's has reached its last digit.
  void conclude() {
    const Span<Lit> inputs(on_.data(), on_.data() + circuit_.nodes.back().inputs);
    const Id too_many = proof_.assume_not(Row::counting(inputs, most_));
    proof::Sum sum(proof_.out);
    for (Id each : sums_) sum.add(each);
    sum.add(too_many);
    sum.finish();
    proof_.qed();
    for (const std::vector<Id>* spent : {&sums_, &overflows_, &counts_.back().lemmas})
      proof_.erase(*spent);
  }

 private:
  struct Count {
    std::vector<Lit> digits;  // the i-th is true if more than i inputs are, as far as one too many
    std::vector<Id> lemmas;   // for its parent
    // For each count that leaves a choice of states, a literal for each.
    std::map<int, std::vector<Lit>> states;

    // Adds that it reaches the count, or that it does not. Nothing, if that is false anyway.
    void add_to(std::vector<Lit>& clause, int count, bool reaches) const {
      if (count > 0 && count <= count_of(digits)) clause.push_back(digits[count - 1] ^ !reaches);
    }
  };

  std::vector<proof::Definition> define(Count& own, const std::vector<Lit>& below) {
    std::vector<proof::Definition> defined;
    for (int least = 1; least <= std::min(count_of(below), most_ + 1); ++least) {
      own.digits.push_back(defined.emplace_back(proof_.define(below, least)).literal);
      if (least == 1) continue;
      proof::Sum order(proof_.out);
      order.add(defined.back().if_true);
      order.add(defined.end()[-2].if_false);
      order.saturate();
      own.lemmas.push_back(order.finish());
    }
    for (const Count* child : children_)
      if (count_of(child->digits) > most_)
        overflows_.push_back(proof_.clause({negated(child->digits.back()), own.digits.back()}));
    return defined;
  }

  // Its digits weigh as much as its children's, with all that is too many in the last.
  void add_up(const Count& own, const std::vector<Lit>& below,
              const std::vector<proof::Definition>& defined) {
    Row claim = Row::counting(below, count_of(below));
    for (Lit digit : own.digits) claim.terms.push_back({negated(digit), 1});
    claim.terms.back().coefficient += below.size() - own.digits.size();
    const Id lighter = proof_.assume_not(claim);
    for (const proof::Definition& each : defined) proof_.add_up({{lighter}, {each.if_false}});
    sums_.push_back(proof_.qed());
  }

  void derive(Count& own, int count, const Finding& finding) {
    const Row claim = claim_of(own, count, finding.states);
    if (claim.total() <= claim.bound) return;
    proof_.assume_not(claim);
    std::vector<Lit> clause;
    for (const auto& [counts, states, wires] : finding.cases) {
      clause.clear();
      for (std::size_t at = 0; at < children_.size(); ++at) {
        const auto choice = children_[at]->states.find(counts[at]);
        children_[at]->add_to(clause, counts[at], false);
        if (choice != children_[at]->states.end() && states[at] != Finding::kAny)
          clause.push_back(negated(choice->second[states[at]]));
      }
      for (Var wire : wires) clause.push_back(negated(on_[wire]));
      proof_.clause(clause);
    }
    share(count);
    own.lemmas.push_back(proof_.qed());
  }

  Row claim_of(Count& own, int count, const std::vector<std::vector<Var>>& states) {
    std::vector<Lit> wanted;
    for (const std::vector<Var>& state : states) {
      wanted.clear();
      for (Var wire : state) wanted.push_back(on_[wire]);
      if (states.size() == 1) continue;
      const proof::Definition defined = proof_.define(wanted, count_of(wanted));
      own.lemmas.insert(own.lemmas.end(), {defined.if_true, defined.if_false});
      own.states[count].push_back(defined.literal);
    }
    if (states.size() > 1) wanted = own.states[count];
    const int least = states.size() == 1 ? count_of(wanted) : 1;
    Row claim{{}, count_of(wanted) - least};
    for (Lit literal : wanted) claim.terms.push_back({negated(literal), 1});
    if (count == 0 || least == 0) return claim;
    claim.terms.push_back({own.digits[count - 1], least});
    claim.bound += least;
    return claim;
  }

  // The children reach the count between them, in one of the ways that the cases have refuted.
  void share(int count) {
    // Most nodes lack a last child, and then the outer loop has one turn.
    const auto [second, third, first] = children_;
    if (second == &none_) return;
    std::vector<Lit> clause;
    for (int a = 0; a <= std::min(count_of(first->digits), count); ++a) {
      const int rest = count - a, last = std::min(count_of(second->digits), rest - 1);
      for (int b = std::max(rest - count_of(third->digits) - 1, 0); b <= last; ++b) {
        clause.clear();
        first->add_to(clause, a + 1, true);
        second->add_to(clause, b + 1, true);
        third->add_to(clause, rest - b, true);
        proof_.clause(clause);
      }
      if (a < count_of(first->digits)) proof_.clause({first->digits[a]});
    }
  }

  proof::Proof& proof_;
  const Circuit& circuit_;
  const int most_;
  std::vector<Lit> on_;
  std::vector<Count> counts_;
  const Count none_{};
  std::array<const Count*, Circuit::kMostChildren> children_{};
  std::vector<Id> sums_, overflows_;
};

}  // namespace

bool is_short_enough_to_log(const Circuit& circuit, int most) {
  std::int64_t terms = 0;
  for (const Circuit::Node& node : circuit.nodes) {
    const std::int64_t digits = std::min(node.inputs, most + 1);
    terms += digits * digits;
  }
  return terms <= kMostLoggedCounterTerms;
}

void log_counter(Log& log, Span<Var> variables, const Circuit& circuit, const Findings& findings,
                 int most) {
  Induction induction(log, variables, circuit, most);
  for (int node = 0; node < count_of(circuit.nodes); ++node) induction.take(node, findings[node]);
  induction.conclude();
}

}  // namespace maxdpll::presolve
