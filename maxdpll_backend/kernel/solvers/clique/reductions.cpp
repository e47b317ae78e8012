// Reduces a sparse graph, and searches each connected piece that is left as a formula of its own.
// Trees, bipartite graphs and most real networks leave little or nothing.
#include <deque>

#include "solvers/branch_and_cut/branch_and_cut.hpp"
#include "solvers/clique/clique.hpp"
#include "solvers/clique/crown.hpp"
#include "tree/tree_search.hpp"
#include "util/random.hpp"

namespace maxdpll::clique {
namespace {

constexpr std::int64_t kLargestMeanDegree = 32;
constexpr int kMostRounds = 8;
constexpr Ticks kLongestTurn = 50'000'000;
// Pieces are searched smallest first, and no more at once than this, which bounds the memory.
constexpr int kMostActive = 4;
// Colouring does better on a piece up to this size, and prices on a larger one.
constexpr int kLargestForColouring = 300;

// Variable i of its formula chooses vertices[i].
template <class W>
class Piece {
 public:
  Piece(Formula<W> formula, std::vector<int> vertices, Meter& meter)
      : formula_(std::move(formula)),
        vertices_(std::move(vertices)),
        shared_(formula_),
        context_(formula_, shared_, meter),
        annealing_(make_annealing(context_)),
        turn_(2000 * Ticks{size()}) {}

  int size() const { return formula_.variables; }
  const SharedState<W>& shared() const { return shared_; }
  void mark_chosen(std::vector<std::uint8_t>& chosen) const {
    const Model model = shared_.best().value();
    for (int i = 0; i < size(); ++i) chosen[vertices_[i]] = model[i];
  }

  // The methods take turns, each longer than the last, and a turn may span several calls.
  void advance(Ticks ticks, bool may_branch) {
    if (turn_left_ <= 0) begin_turn(may_branch);
    const Ticks before = context_.meter.spent();
    current_->run(std::min(ticks, turn_left_));
    turn_left_ -= context_.meter.spent() - before;
  }

  void report(Stats& stats) const {
    for (const auto* search : {&annealing_, &colouring_, &prices_})
      if (*search) (*search)->report(stats);
  }

 private:
  void begin_turn(bool may_branch) {
    const bool is_small = size() <= kLargestForColouring;
    const int phase = may_branch ? turns_++ % 3 : 0;
    if (phase == 0) turn_ = std::min(turn_ + turn_ / 2, kLongestTurn);
    current_ = annealing_.get();
    turn_left_ = turn_ / 2;
    if (phase == 1 && (colouring_ || fits_colouring(formula_, context_.meter))) {
      if (!colouring_) colouring_ = make_tree_search(make_colouring<W>, context_);
      current_ = colouring_.get();
      turn_left_ = is_small ? 2 * turn_ : turn_ / 4;
    } else if (phase == 2) {
      if (!prices_) prices_ = make_tree_search(branch_and_cut::make_search<W>, context_);
      current_ = prices_.get();
      turn_left_ = is_small ? turn_ / 2 : turn_;
    }
  }

  Formula<W> formula_;
  std::vector<int> vertices_;
  SharedState<W> shared_;
  Context<W> context_;
  std::unique_ptr<Subsolver<W>> annealing_, colouring_, prices_;
  Subsolver<W>* current_ = nullptr;
  Ticks turn_, turn_left_ = 0;
  std::int64_t turns_ = 0;
};

template <class W>
class Pieces final : public Subsolver<W> {
 public:
  explicit Pieces(Context<W>& context)
      : context_(context), graph_(context.formula, context.meter), chosen_(graph_.size()) {
    const std::optional<Remainder<W>> start = graph_.remainder({nullptr, nullptr});
    if (!start) {
      context.shared.raise_lower(kHard<W>);
      return;
    }
    required_ = start->chosen;
    reduce(reducer_.emplace(graph_, start->open, context.meter));
    stats_["reduced_vertices"] = graph_.size() - reducer_->left();
    settled_cost_ = start->cost - reducer_->gained();
    split(*reducer_);
    stats_["pieces"] = open_.size();
  }

  void run(Ticks ticks) override {
    if (!reducer_) return;
    const Meter& meter = context_.meter;
    const Ticks deadline = meter.spent() + ticks;
    do {
      if (!open_.empty()) advance(deadline - meter.spent());
      if (open_.empty() || meter.spent() >= next_publication_) {
        publish();
        if (context_.shared.is_settled()) return;
      }
    } while (meter.spent() < deadline);
    publish();
  }

  Progress<W> progress() const override { return {lower_, 0}; }

  void report(Stats& stats) const override {
    for (const auto& [name, count] : stats_) stats[name] += count;
    for (const auto& piece : open_) piece->report(stats);
  }

 private:
  void reduce(Reducer<W>& reducer) {
    for (int round = 0; round < kMostRounds && reducer.left() > 0; ++round) {
      reducer.apply_rules();
      const int before = reducer.left();
      if (before == 0) return;
      for (int vertex : Crown<W>(reducer, context_.meter).chosen())
        if (reducer.is_left(vertex)) reducer.choose(vertex);
      stats_["crown_vertices"] += before - reducer.left();
      if (reducer.left() == before) return;
    }
  }

  void split(Reducer<W>& reducer) {
    std::vector<int> places(reducer.size(), -1);
    for (int root = 0; root < reducer.size(); ++root) {
      if (!reducer.is_left(root) || places[root] >= 0) continue;
      Formula<W> formula;
      std::vector<int> vertices{root};
      places[root] = 0;
      for (int place = 0; place < count_of(vertices); ++place) {
        formula.clauses.push_literal(literal_of(place, true));
        formula.clauses.end_clause();
        formula.weights.push_back(reducer.weight(vertices[place]));
        settled_cost_ -= formula.weights.back();
        for (int other : reducer.neighbours(vertices[place])) {
          if (places[other] < 0) {
            places[other] = count_of(vertices);
            vertices.push_back(other);
          }
          if (places[other] < place) continue;
          const Lit pair[] = {literal_of(place, false), literal_of(places[other], false)};
          formula.clauses.add({pair, pair + 2});
          formula.weights.push_back(kHard<W>);
        }
      }
      formula.variables = count_of(vertices);
      auto piece =
          std::make_unique<Piece<W>>(std::move(formula), std::move(vertices), context_.meter);
      open_.push_back(std::move(piece));
    }
    std::stable_sort(open_.begin(), open_.end(),
                     [](const auto& a, const auto& b) { return a->size() < b->size(); });
  }

  // Every other step goes to one of the smallest pieces, and the rest improve any piece's model.
  void advance(Ticks ticks) {
    const bool is_any = ++steps_ % 2 == 0 && count_of(open_) > kMostActive;
    const int among = is_any ? count_of(open_) : std::min(count_of(open_), kMostActive);
    const int index = random_.below(among);
    Piece<W>& piece = *open_[index];
    piece.advance(ticks, index < kMostActive);
    if (!piece.shared().is_settled()) return;
    piece.mark_chosen(chosen_);
    piece.report(stats_);
    settled_cost_ += piece.shared().top();
    open_.erase(open_.begin() + index);
  }

  void publish() {
    const Ticks before = context_.meter.spent();
    W lower = settled_cost_, upper = settled_cost_;
    for (const auto& piece : open_) {
      lower += piece->shared().lower();
      upper += piece->shared().top();
      context_.meter.spend(80);
    }
    if (upper < context_.top()) {
      std::vector<std::uint8_t> flags = chosen_;
      for (const auto& piece : open_) piece->mark_chosen(flags);
      reducer_->restore(flags);
      std::vector<int> chosen = required_;
      for (int vertex = 0; vertex < graph_.size(); ++vertex)
        if (flags[vertex]) chosen.push_back(vertex);
      context_.offer(graph_.model_of(chosen));
      if (context_.top() > upper) throw std::logic_error("a reduced packing was restored wrongly");
    }
    lower_ = lower;
    context_.shared.raise_lower(lower);
    const Ticks now = context_.meter.spent();
    next_publication_ = now + 1'000'000 + 10 * (now - before);
  }

  Context<W>& context_;
  Graph<W> graph_;
  std::optional<Reducer<W>> reducer_;
  std::vector<int> required_;
  std::deque<std::unique_ptr<Piece<W>>> open_;
  std::vector<std::uint8_t> chosen_;  // in the settled pieces
  W settled_cost_ = 0;                // what the open pieces' costs are added to
  W lower_ = 0;
  Random random_;
  std::int64_t steps_ = 0;
  Ticks next_publication_ = 0;
  Stats stats_;
};

}  // namespace

template <class W>
bool fits_pieces(const Formula<W>& formula, Meter& meter) {
  return listing_work(formula) <= kLargestMeanDegree * formula.variables &&
         is_packing(formula, meter);
}

template <class W>
std::unique_ptr<Subsolver<W>> make_pieces(Context<W>& context) {
  return std::make_unique<Pieces<W>>(context);
}

template bool fits_pieces(const Formula<Narrow>&, Meter&);
template bool fits_pieces(const Formula<Wide>&, Meter&);
template std::unique_ptr<Subsolver<Narrow>> make_pieces(Context<Narrow>&);
template std::unique_ptr<Subsolver<Wide>> make_pieces(Context<Wide>&);

}  // namespace maxdpll::clique
