// The check that reaches formulas too big for brute force. Given an optimal model, the kernel
// asserts that no rule, bound, learned clause, cut or cube loses it. After CaDiCaL's check of a
// solution.
//
// A rule that keeps only some optimum must change the model into one as good that it does keep.
#pragma once

#include <atomic>
#include <memory>

#include "formula/formula.hpp"

namespace maxdpll {

class KnownOptimum {
 public:
  KnownOptimum() = default;
  KnownOptimum(Model own_model, Wide own_cost)
      : model(std::move(own_model)),
        cost(own_cost),
        checks_(std::make_shared<std::atomic<std::uint64_t>>()) {}

  explicit operator bool() const { return checks_ != nullptr; }
  // Whether a search below this top must still find it, or a model as good.
  bool is_below(Wide top) const { return checks_ && cost < top; }

  void require(bool is_kept, const std::string& culprit) const {
    checks_->fetch_add(1, std::memory_order_relaxed);
    if (!is_kept) throw std::logic_error(culprit + " lost the known optimum");
  }
  // By this and all its copies.
  std::uint64_t checks() const { return checks_ ? checks_->load() : 0; }

  bool satisfies(Span<Lit> clause) const {
    return std::any_of(clause.begin(), clause.end(), [&](Lit each) { return holds(model, each); });
  }
  bool agrees_with(Span<Lit> cube) const {
    return std::all_of(cube.begin(), cube.end(), [&](Lit each) { return holds(model, each); });
  }

  // For a formula that is derived from its own.
  KnownOptimum with(Model other_model, Wide other_cost) const {
    KnownOptimum other = *this;
    other.model = std::move(other_model);
    other.cost = other_cost;
    return other;
  }
  // For a form of its formula with further variables, each false unless a hard clause needs it.
  template <class W>
  KnownOptimum extended_to(const Formula<W>& form) const {
    KnownOptimum extended = *this;
    if (!checks_) return extended;
    extended.model.resize(form.variables);
    for (bool is_changed = true; std::exchange(is_changed, false);) {
      for (int index = 0; index < form.clauses.size(); ++index) {
        if (!form.is_hard(index) || extended.satisfies(form.clauses[index])) continue;
        for (Lit literal : form.clauses[index]) {
          if (var_of(literal) < count_of(model) || !is_positive(literal)) continue;
          make_true(extended.model, literal);
          is_changed = true;
        }
      }
    }
    require(form.cost(extended.model) == cost, "an encoding");
    return extended;
  }

  Model model;
  Wide cost = 0;

 private:
  std::shared_ptr<std::atomic<std::uint64_t>> checks_;
};

}  // namespace maxdpll
