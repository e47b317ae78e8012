// One thread's depth-first walk over a Brancher, with an explicit stack.
#pragma once

#include <algorithm>
#include <optional>

#include "proof/path.hpp"
#include "tree/brancher.hpp"

namespace maxdpll {

template <class W>
class TreeWalker {
 public:
  TreeWalker(MakeBrancher<W> make, Context<W>& context) : make_(make), context_(context) {
    if (context.shared.proof) context.path = &proof_.emplace(*context.shared.proof);
  }

  bool is_busy() const { return busy_; }
  void start(Cube<W> cube) {
    cube_ = std::move(cube);
    context_.witness = std::move(cube_.witness);
    busy_ = true;
  }

  bool is_ready() const { return is_ready_; }
  // A proof follows one depth-first walk.
  bool likes_best_first() const {
    return is_ready_ && !context_.shared.needs_proof && brancher_->likes_best_first();
  }
  // Those that a cube may name. It is ready.
  int variables() const { return context_.formula.variables + brancher_->own_variables(); }
  double reduced_share() const { return brancher_ ? brancher_->reduced_share() : 0; }
  std::uint64_t nodes() const { return nodes_; }
  bool shares_set_up() const { return brancher_ && brancher_->shares_set_up(); }
  Hint set_up_hint() const { return brancher_->set_up_hint(); }
  // A step towards being ready, of which some methods take many. Another lane's hint saves them.
  void prepare(const Hint& hint = nullptr) {
    if (!brancher_) brancher_ = make_(context_);
    const auto [bound, is_done] =
        hint ? typename Brancher<W>::Setup{brancher_->take_set_up(hint), true}
             : brancher_->set_up();
    floor_ = std::max(floor_, bound);
    is_ready_ = is_done;
  }

  // Visits one node. It is ready.
  void step() {
    if (context_.witness && path_.empty()) check_cube();
    if (path_.empty() && cube_.bound >= context_.top()) {
      share_done_ += cube_.share;
      busy_ = false;
      return;
    }
    if (path_.empty()) {
      brancher_->take_hint(std::exchange(cube_.hint, nullptr));
      brancher_->descend(cube_.literals);
    } else {
      brancher_->descend({&path_.back().branch, &path_.back().branch + 1});
    }
    ++nodes_;
    const Verdict<W> verdict = brancher_->examine();
    const W bound = std::max(verdict.bound, current_bound());
    if (context_.witness) check_node(verdict.branch == kNoLit ? kHard<W> : bound);
    if (verdict.branch != kNoLit && is_open(bound)) {
      if (proof_) proof_->decide(brancher_->in_proof(verdict.branch));
      const double share = current_share(), first = share * verdict.first_share;
      path_.push_back({bound, verdict.branch, true, first, share - first});
      if (context_.witness && !brancher_->is_true(verdict.branch, *context_.witness))
        path_.back().other_witness = std::move(context_.witness);
    } else {
      if (proof_) prove_closed();
      share_done_ += current_share();
      backtrack();
    }
    context_.meter.spend(20);
  }

  int depth() const { return count_of(path_); }
  W current_bound() const {
    return path_.empty() ? std::max(cube_.bound, floor_) : path_.back().bound;
  }

  // Bounds rise along the path, so the first fork with a side left has the least.
  W lower_bound() const {
    if (!busy_) return kHard<W>;
    for (const Fork& fork : path_)
      if (fork.other_side_open) return fork.bound;
    return current_bound();
  }

  // Gives away the open side that is nearest the root, and so likely the largest.
  std::optional<Cube<W>> split(bool is_hinted) {
    const auto open = std::find_if(path_.begin(), path_.end(),
                                   [](const Fork& fork) { return fork.other_side_open; });
    if (open == path_.end()) return std::nullopt;
    open->other_side_open = false;
    Cube<W> cube = cube_through(open - path_.begin());
    cube.literals.back() = negated(cube.literals.back());
    cube.share = open->other_share;
    cube.witness = std::move(open->other_witness);
    if (is_hinted) cube.hint = brancher_->hint_at(static_cast<int>(open - path_.begin()));
    return cube;
  }

  // Gives away all that is left, and goes idle. So many hints would take too much memory.
  std::vector<Cube<W>> surrender() {
    std::vector<Cube<W>> cubes;
    if (!busy_) return cubes;
    while (auto cube = split(false)) cubes.push_back(std::move(*cube));
    cubes.push_back(path_.empty() ? cube_ : cube_through(path_.size() - 1));
    cubes.back().witness = std::move(context_.witness);
    for (; !path_.empty(); path_.pop_back()) brancher_->ascend();
    busy_ = false;
    return cubes;
  }

  double share_done() const { return share_done_; }

  void report(Stats& stats) const {
    stats["nodes"] += nodes_;
    if (brancher_) brancher_->report(stats);
  }

 private:
  struct Fork {
    W bound;
    Lit branch;  // the side being searched
    bool other_side_open;
    double share, other_share;
    std::shared_ptr<Model> other_witness = nullptr;
  };

  // A proof has no record of a fork's bound, so the brancher must close each side itself.
  bool is_open(W bound) { return proof_ || bound < context_.top(); }

  void prove_closed() {
    if (proof_->proof.bound() >= context_.top()) return;
    proof_->proof.below(context_.top());
    proof_->close();
  }

  // False, and the witness is let go, once a model as good has been found.
  bool needs_witness() {
    if (!context_.known.is_below(context_.top())) context_.witness.reset();
    return context_.witness != nullptr;
  }
  void check_cube() {
    if (!needs_witness()) return;
    const auto is_true = [&](Lit literal) {
      return brancher_->is_true(literal, *context_.witness);
    };
    context_.known.require(std::all_of(cube_.literals.begin(), cube_.literals.end(), is_true) &&
                               cube_.bound <= context_.known.cost,
                           "a cube");
  }
  void check_node(W bound) {
    if (!needs_witness()) return;
    const KnownOptimum& known = context_.known;
    known.require(context_.formula.cost(*context_.witness) == known.cost, "a node's rule");
    known.require(bound <= known.cost, "a node's bound");
  }

  double current_share() const { return path_.empty() ? cube_.share : path_.back().share; }

  Cube<W> cube_through(std::size_t depth) const {
    Cube<W> cube{cube_.literals, path_[depth].bound, path_[depth].share};
    for (std::size_t i = 0; i <= depth; ++i) cube.literals.push_back(path_[i].branch);
    return cube;
  }

  void backtrack() {
    for (brancher_->ascend(); !path_.empty(); path_.pop_back(), brancher_->ascend()) {
      Fork& fork = path_.back();
      if (fork.other_side_open && is_open(fork.bound)) {
        context_.witness = std::move(fork.other_witness);
        fork = {fork.bound, negated(fork.branch), false, fork.other_share, 0};
        return;
      }
      if (fork.other_side_open) share_done_ += fork.other_share;
    }
    busy_ = false;
  }

  MakeBrancher<W> make_;
  Context<W>& context_;
  std::optional<proof::Path> proof_;
  std::unique_ptr<Brancher<W>> brancher_;
  Cube<W> cube_{};
  std::vector<Fork> path_;
  bool is_ready_ = false, busy_ = false;
  W floor_ = 0;  // what setting up has shown
  double share_done_ = 0;
  std::uint64_t nodes_ = 0;
};

}  // namespace maxdpll
