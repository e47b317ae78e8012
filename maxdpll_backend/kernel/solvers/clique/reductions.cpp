// Reduces a sparse graph, and hands what is left to a job of its own. Trees, bipartite graphs and
// most real networks leave little or nothing.
#include "formula/components.hpp"
#include "params/policy.hpp"
#include "portfolio/job.hpp"
#include "portfolio/lease.hpp"
#include "solvers/clique/clique.hpp"
#include "solvers/clique/crown.hpp"

namespace maxdpll::clique {
namespace {

using namespace params::reductions;

template <class W>
struct Remnant {
  std::mutex mutex;  // for the meter, and the two that spend on it
  Meter meter;
  std::optional<Graph<W>> graph;
  std::optional<Reducer<W>> reducer;

  // These are set by the first lane's first turn.
  std::vector<int> required;
  std::vector<int> vertices;  // variable i of the job's formula chooses the i-th
  std::optional<Job> job;
};

template <class W>
class Reductions final : public Subsolver<W> {
 public:
  explicit Reductions(Context<W>& context)
      : context_(context), remnant_(context.template common<Remnant<W>>()) {
    if (remnant_.graph) return;
    const Lease lease(remnant_.meter, context.meter);
    Graph<W>& graph = remnant_.graph.emplace(context.formula, remnant_.meter);
    const std::optional<Remainder<W>> start = graph.remainder({nullptr, nullptr});
    if (!start) {
      context.shared.raise_lower(kHard<W>);
      return;
    }
    remnant_.required = start->chosen;
    Reducer<W>& reducer = remnant_.reducer.emplace(graph, start->open, remnant_.meter);
    for (int vertex = 0; context.known && vertex < graph.size(); ++vertex)
      reducer.witness.push_back(holds(context.known.model, graph.choosing(vertex)));
    reduce(reducer);
    stats_["reduced_vertices"] = graph.size() - reducer.left();
    is_worth_a_job_ = reducer.left() <= (1 - kLeastReducedShare) * graph.size();
    cost_ = start->cost - reducer.gained();
  }

  void run(Ticks ticks) override {
    if (!remnant_.job) {
      if (!remnant_.reducer || !(is_worth_a_job_ || context_.is_alone)) return;
      make_job();
    }
    Job& job = *remnant_.job;
    if (!job.is_settled() && !job.work(*context_.worker, context_.meter, ticks))
      idle(context_.meter);
    // The job gets no top from outside, so that its components keep their own bounds.
    const Snapshot now = job.snapshot(context_.top());
    if (now.best) offer(*now.best);
    lower_ = now.lower;
    context_.shared.raise_lower(static_cast<W>(now.lower));
  }

  Progress progress() const override {
    if (!remnant_.job) return {};
    return {lower_, 0, true, 1 - 1.0 * remnant_.vertices.size() / context_.formula.variables, true};
  }

  void report(Stats& stats) const override {
    for (const auto& [name, count] : stats_) stats[name] += count;
  }

 private:
  void reduce(Reducer<W>& reducer) {
    for (int round = 0; round < kMostRounds && reducer.left() > 0; ++round) {
      reducer.apply_rules();
      const int before = reducer.left();
      if (before == 0) return;
      for (int vertex : Crown<W>(reducer, remnant_.meter).chosen())
        if (reducer.is_left(vertex)) reducer.choose(vertex);
      stats_["crown_vertices"] += before - reducer.left();
      if (reducer.left() == before) return;
    }
  }

  void make_job() {
    const Lease lease(remnant_.meter, context_.meter);
    Reducer<W>& reducer = *remnant_.reducer;
    std::vector<int> places(reducer.size());
    Formula<Wide> formula;
    formula.constant = cost_;
    for (int vertex = 0; vertex < reducer.size(); ++vertex) {
      if (!reducer.is_left(vertex)) continue;
      const int place = places[vertex] = formula.variables++;
      remnant_.vertices.push_back(vertex);
      formula.clauses.push_literal(literal_of(place, true));
      formula.clauses.end_clause();
      formula.weights.push_back(reducer.weight(vertex));
      formula.constant -= reducer.weight(vertex);
      for (int other : reducer.neighbours(vertex)) {
        if (other > vertex) continue;
        const Lit pair[] = {literal_of(places[other], false), literal_of(place, false)};
        formula.clauses.add({pair, pair + 2});
        formula.weights.push_back(kHard<Wide>);
      }
    }
    stats_["pieces"] = connected_variables(formula, remnant_.meter).count();
    const KnownOptimum known = known_in(formula);
    remnant_.job.emplace(std::move(formula), known, context_.team.environment, remnant_.meter,
                         true);
  }

  KnownOptimum known_in(const Formula<Wide>& reduced) const {
    const KnownOptimum& known = context_.known;
    if (!known) return {};
    Model model;
    for (int vertex : remnant_.vertices) model.push_back(remnant_.reducer->witness[vertex]);
    known.require(reduced.cost(model) == known.cost, "a reduction of the graph");
    return known.with(std::move(model), known.cost);
  }

  void offer(const ModelPool::Entry& best) {
    std::unique_lock lock(remnant_.mutex, std::defer_lock);
    while (!lock.try_lock()) idle(context_.meter);
    const Lease lease(remnant_.meter, context_.meter);
    std::vector<std::uint8_t> is_chosen(remnant_.graph->size());
    for (std::size_t i = 0; i < best.model.size(); ++i)
      is_chosen[remnant_.vertices[i]] = best.model[i];
    remnant_.reducer->restore(is_chosen);
    std::vector<int> chosen = remnant_.required;
    for (int vertex = 0; vertex < count_of(is_chosen); ++vertex)
      if (is_chosen[vertex]) chosen.push_back(vertex);
    context_.offer(remnant_.graph->model_of(chosen));
    if (context_.top() > best.cost)
      throw std::logic_error("a reduced packing was restored wrongly");
  }

  Context<W>& context_;
  Remnant<W>& remnant_;
  W cost_ = 0;  // of choosing nothing that is left
  bool is_worth_a_job_ = false;
  Wide lower_ = 0;
  Stats stats_;
};

}  // namespace

template <class W>
bool fits_reductions(const Formula<W>& formula, Meter& meter) {
  return listing_work(formula) <= params::features::kLargestSparseDegree * formula.variables &&
         is_packing(formula, meter);
}

template <class W>
std::unique_ptr<Subsolver<W>> make_reductions(Context<W>& context) {
  return std::make_unique<Reductions<W>>(context);
}

template bool fits_reductions(const Formula<Narrow>&, Meter&);
template bool fits_reductions(const Formula<Wide>&, Meter&);
template std::unique_ptr<Subsolver<Narrow>> make_reductions(Context<Narrow>&);
template std::unique_ptr<Subsolver<Wide>> make_reductions(Context<Wide>&);

}  // namespace maxdpll::clique
