// A formula in each form that some method has asked for. Any thread may ask.
#pragma once

#include "encodings/all_soft.hpp"
#include "encodings/clausal.hpp"
#include "encodings/relaxed.hpp"
#include "portfolio/lease.hpp"
#include "portfolio/method.hpp"

namespace maxdpll {

template <class W>
class Forms {
 public:
  Forms(const Formula<W>& formula, bool has_proof) : formula_(formula), has_proof_(has_proof) {}

  const Formula<W>& of(const Method<W>& method, Meter& meter) { return in(form_of(method), meter); }

  bool fits(const Method<W>& method, Meter& meter) {
    const Form form = form_of(method);
    if (form == Form::kClausal && !has_few_clauses(formula_, meter)) return false;
    if (form == Form::kAllSoft && !can_be_all_soft<W>(formula_)) return false;
    return !method.fits || method.fits(of(method, meter), meter);
  }

 private:
  Form form_of(const Method<W>& method) const {
    return has_proof_ && method.is(kResolves) ? Form::kAllSoft : method.form;
  }

  const Formula<W>& in(Form form, Meter& meter) {
    if (form == Form::kAllSoft) return kept(form, all_soft<W>, formula_, meter);
    if (form == Form::kNoGroups && !formula_.groups.empty())
      return kept(form, without_groups<W>, formula_, meter);
    if (form == Form::kClausal && !formula_.is_clausal())
      return kept(form, as_clauses<W>, formula_, meter);
    if (form == Form::kLinearCost && !has_linear_cost(formula_))
      return kept(form, with_linear_cost<W>, formula_, meter);
    if (form != Form::kLinearCostNoGroups) return formula_;
    const Formula<W>& linear = in(Form::kLinearCost, meter);
    return linear.groups.empty() ? linear : kept(form, without_groups<W>, linear, meter);
  }

  const Formula<W>& kept(Form form, Formula<W> (*convert)(const Formula<W>&, Meter&),
                         const Formula<W>& source, Meter& meter) {
    // A conversion can be long, and a thread that waits for it must still hear a stop.
    std::unique_lock lock(mutex_, std::defer_lock);
    while (!lock.try_lock()) idle(meter);
    if (!forms_.count(form)) forms_.emplace(form, convert(source, meter));
    return forms_.at(form);
  }

  const Formula<W>& formula_;
  const bool has_proof_;
  std::mutex mutex_;
  std::map<Form, Formula<W>> forms_;
};

}  // namespace maxdpll
