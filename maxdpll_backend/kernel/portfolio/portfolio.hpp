// The methods at work on one presolved formula. Any number of threads may take turns at once.
#pragma once

#include "portfolio/environment.hpp"

namespace maxdpll {

// Its weights have 64 bits where those will do.
class Portfolio : public std::enable_shared_from_this<Portfolio> {
 public:
  static constexpr int kAnyMethod = -1;

  // `setup` is what presolving the formula cost. A proof is for just this formula.
  static std::shared_ptr<Portfolio> create(Formula<Wide> formula, KnownOptimum known,
                                           std::shared_ptr<Environment> environment, Ticks setup,
                                           std::shared_ptr<proof::Proof> proof = nullptr);
  // Adds its counters to the ledger.
  virtual ~Portfolio() = default;

  // Gives one method a turn of at most about `ticks`. False if none can use this thread now. After
  // it has thrown, the portfolio can still be read but not run.
  virtual bool take_turn(Worker& worker, Meter& meter, Ticks ticks, int method = kAnyMethod) = 0;
  // Ends the turns that are under way.
  virtual void retire() = 0;
  virtual bool is_over() const = 0;
  // Whether most of the soft weight is in clauses that no model below the top can falsify, or
  // many variables are fixed.
  virtual bool has_outgrown_formula(Meter& meter) = 0;

  // These are for one thread at a time.
  virtual bool fits(int method, Meter& meter) = 0;
  virtual Stats forecast(int method, Ticks ticks, Meter& meter) = 0;
  // A cube means the same to any portfolio with the same fingerprint.
  virtual std::vector<Cube<Wide>> explore(int method, Cube<Wide> cube, Ticks ticks,
                                          Meter& meter) = 0;
  virtual std::uint64_t fingerprint(int method, Meter& meter) = 0;
  virtual Stats stats() const = 0;

  virtual Environment& environment() const = 0;
  virtual int variables() const = 0;
  virtual std::size_t size() const = 0;
  virtual Formula<Wide> formula() const = 0;
  // The literals that the methods have fixed in all models below the top.
  virtual std::vector<Lit> fixed() const = 0;
  virtual const KnownOptimum& known() const = 0;
  // The known optimum in the form that the method searches.
  virtual Model witness(int method, Meter& meter) = 0;

  // See SharedState. `cost` is kHard<Wide> for what is no model.
  virtual Wide cost(const Model& model) const = 0;
  virtual void offer(Model model) = 0;
  virtual void lower_top(Wide cost) = 0;
  virtual void raise_lower(Wide bound) = 0;
  virtual Snapshot snapshot(Wide limit) const = 0;
};

}  // namespace maxdpll
