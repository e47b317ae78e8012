// One solve of one formula: what Python holds while it runs the kernel's methods in turn.
#pragma once

#include <memory>
#include <optional>

#include "tree/tree_walker.hpp"

namespace maxdpll {

// Called every few milliseconds on the calling thread. It stops the work by throwing, after which
// the job can still be read but not run.
using Poll = std::function<void()>;

// Presolves its input and searches what is left, with weights of 64 bits where those will do.
// Models are over the input's variables, except where they are said to be a part's.
class Job {
 public:
  // The input, which may be made with the meter. Its soft weights add up to less than 2^124.
  using Load = std::function<Formula<Wide>(Meter&)>;

  static std::unique_ptr<Job> create(const Load& load, const std::vector<std::string>& rules,
                                     const std::optional<Model>& optimum, const Poll& poll);
  virtual ~Job() = default;

  // Whether most of the soft weight is in clauses that no model below the top can falsify.
  virtual bool has_outgrown_formula() = 0;
  // A job that takes over from this one, with the formula presolved again under the present top.
  virtual std::unique_ptr<Job> afresh(const Poll& poll) = 0;

  virtual bool fits(const std::string& method, const Poll& poll) = 0;
  // Continues the method from where it last paused.
  virtual void run(const std::string& method, Ticks ticks, int threads, const Poll& poll) = 0;
  virtual Progress<Wide> progress(const std::string& method) const = 0;
  // See Subsolver::forecast.
  virtual Stats forecast(const std::string& method, Ticks ticks, const Poll& poll) = 0;
  // Searches one cube with a Brancher, for at least one node, and returns the cubes left open.
  // Their literals mean the same to any job with the same fingerprint.
  virtual std::vector<Cube<Wide>> explore(const std::string& method, const Cube<Wide>& cube,
                                          Ticks ticks, const Poll& poll) = 0;
  // Of the formula in the form that the method searches.
  virtual std::uint64_t fingerprint(const std::string& method, const Poll& poll) = 0;

  // The presolved formula.
  virtual Formula<Wide> formula() const = 0;
  virtual Wide constant() const = 0;
  virtual Wide soft_weight() const = 0;
  // The soft weight that the best model satisfies, without any that is far above the median.
  virtual double ordinary_saving() const = 0;
  // Offers a model of it, and returns that model's cost.
  virtual Wide offer_presolved(const Model& model) = 0;

  // The variables in each of its independent parts. The calls below need two parts or more.
  virtual std::vector<int> part_sizes(const Poll& poll) = 0;
  virtual Formula<Wide> part(int index) const = 0;
  // The best model's values in each part. There are none without a model.
  virtual std::vector<Model> best_by_part() const = 0;
  // Offers the best model with each part's values replaced by these, unless they are empty.
  virtual void offer_by_part(const std::vector<Model>& models) = 0;

  // Shares what was found elsewhere.
  virtual void offer(const Model& model) = 0;
  virtual void lower_top(Wide cost) = 0;
  virtual void raise_lower(Wide bound) = 0;

  virtual Wide top() const = 0;
  virtual Wide lower() const = 0;
  // The best model and its cost, if that is less than `limit`.
  virtual std::optional<std::pair<Model, Wide>> best_below(Wide limit) const = 0;
  virtual Ticks ticks() const = 0;
  virtual Stats stats() const = 0;
  // How often each rule of presolve applied in making this job.
  virtual const Stats& presolved() const = 0;
  // Counts that describe the presolved formula.
  virtual Stats shape() const = 0;
};

}  // namespace maxdpll
