#include "solvers/max_dpll/max_dpll.hpp"

#include "solvers/max_dpll/branching.hpp"
#include "solvers/max_dpll/simplifier.hpp"

namespace maxdpll::max_dpll {
namespace {

template <class W>
class MaxDpll final : public Brancher<W> {
 public:
  MaxDpll(Context<W>& context, int level)
      : context_(context),
        level_(level),
        proof_(context.path ? std::make_unique<proof::Rewriting>(*context.path, context.formula)
                            : nullptr),
        simplifier_(context.formula, context.meter, proof_.get()) {}

  void descend(Span<Lit> literals) override {
    if (proof_) proof_->descend(literals);
    simplifier_.descend(literals);
  }

  Verdict<W> examine() override {
    if (!simplifier_.simplify(level_, context_.top())) return close();
    if (context_.witness) simplifier_.align(*context_.witness);
    const Node<W>& node = simplifier_.node();
    if (node.free_variables().empty()) {
      context_.offer(node.values());
      return close();
    }
    if (proof_) proof_->branch(node.lower());
    return {node.lower(), select_literal(node)};
  }

  void ascend() override {
    if (proof_) proof_->ascend();
    simplifier_.ascend();
  }
  void report(Stats& stats) const override { simplifier_.report(stats); }

 private:
  Verdict<W> close() {
    if (proof_) proof_->close(context_.top());
    return Verdict<W>::closed();
  }

  Context<W>& context_;
  const int level_;
  const std::unique_ptr<proof::Rewriting> proof_;
  Simplifier<W> simplifier_;
};

}  // namespace

template <class W>
std::unique_ptr<Brancher<W>> make_max_dpll_at(Context<W>& context, int level) {
  return std::make_unique<MaxDpll<W>>(context, level);
}

template std::unique_ptr<Brancher<Narrow>> make_max_dpll_at(Context<Narrow>&, int);
template std::unique_ptr<Brancher<Wide>> make_max_dpll_at(Context<Wide>&, int);

}  // namespace maxdpll::max_dpll
