#include "solvers/branch_and_cut/tree.hpp"

#include "params/branch_and_cut.hpp"

namespace maxdpll::branch_and_cut {

Tree::Tree(Propagation assignment, Toolbox& tools, Certifier* certifier)
    : tools_(tools),
      bounder_(std::move(assignment), tools, certifier),
      branching_(bounder_, tools),
      rounding_(bounder_, tools),
      cut_rounds_(bounder_, tools),
      nodes_(1),
      root_bound_(-tools.objective.magnitude),
      root_assigned_(bounder_.assignment.size()) {
  if (bounder_.assignment.is_refuted()) root_state_ = State::kClosed;
  nodes_[0].relaxation = std::make_unique<Relaxation>(bounder_.first_relaxation());
}

bool Tree::tighten_root(Ticks ticks) {
  if (root_state_ == State::kClosed) return true;
  Relaxation& relaxation = *nodes_[0].relaxation;
  const Ticks deadline = tools_.meter.spent() + ticks;
  root_state_ = bounder_.solve(relaxation, deadline);
  if (root_state_ == State::kClosed) return true;
  root_bound_ = std::max(root_bound_, bounder_.bound());
  if (bounder_.certifier) bounder_.certifier->show(bounder_.bound());
  root_assigned_ = bounder_.assignment.size();
  // So many pivots mean a cycle, which branching will break.
  const bool is_stuck =
      tools_.workspace.pivots >
      kStuckPivotsPerVariable * (kStuckSpareVariables + tools_.objective.variables());
  const bool goes_on =
      root_state_ == State::kUnsolved && !is_stuck && tools_.meter.spent() > deadline;
  if (goes_on && wants_early_bound_) bound_early(ticks);
  wants_early_bound_ &= goes_on;
  if (!wants_early_bound_) early_bound_.reset();
  if (root_state_ != State::kSolved) return !goes_on || root_state_ == State::kClosed;
  rounding_.round(relaxation, !branching_.list_candidates(relaxation));
  if (root_bound_ > tools_.goal.limit()) root_state_ = State::kClosed;
  return root_state_ == State::kClosed || !cut_rounds_.next(relaxation);
}

// The simplex method has just had so many ticks.
void Tree::bound_early(Ticks ticks) {
  const Ticks wait = kWaitForEarlyBound + kWaitForEarlyBoundPerEntry * tools_.pool.entries();
  if ((spent_on_first_solve_ += ticks) < wait) return;
  if (!early_bound_) early_bound_.emplace(bounder_, tools_);
  wants_early_bound_ = early_bound_->improve(kEarlyBoundRatio * ticks, bounder_.bound());
  root_bound_ = std::max(root_bound_, early_bound_->bound());
  if (root_bound_ > tools_.goal.limit()) root_state_ = State::kClosed;
}

void Tree::follow(const Tree& other) {
  is_lns_ = true;
  const Lit* const fixed = other.bounder_.assignment.trail().data();
  root_state_ = other.root_state_;
  if (root_state_ == State::kClosed) return;
  if (!bounder_.assignment.assign({fixed, fixed + other.root_assigned_}))
    root_state_ = State::kClosed;
  *nodes_[0].relaxation = other.root_relaxation();
  tools_.meter.spend(other.root_assigned_ + root_relaxation().own_bytes() / 8);
}

std::shared_ptr<const Tree::Start> Tree::start_at(int node_depth) const {
  const Node& node = nodes_[node_depth];
  if (!node.relaxation) return nullptr;
  const std::vector<Lit>& trail = bounder_.assignment.trail();
  const int size = node_depth < depth() ? nodes_[node_depth + 1].assigned_before : count_of(trail);
  Start start{{trail.begin(), trail.begin() + size}, *node.relaxation, tools_.pseudo_costs};
  if (node_depth == 0) {
    start.cuts = tools_.pool.cuts();
    start.state = root_state_;
    start.bound = root_bound_;
  }
  return std::make_shared<Start>(std::move(start));
}

std::unique_ptr<Relaxation> Tree::adopted(const Start& start) {
  std::unique_ptr<Relaxation> relaxation = copy_of(start.relaxation);
  relaxation->move_to(tools_.workspace, tools_.pool.originals());
  tools_.pseudo_costs.learn_from(start.pseudo_costs);
  return relaxation;
}

void Tree::take_root(const Start& root) {
  if (root_state_ == State::kClosed) return;
  const bool is_open = root.state != State::kClosed && bounder_.assignment.assign(root.assigned);
  root_state_ = is_open ? root.state : State::kClosed;
  root_bound_ = root.bound;
  root_assigned_ = bounder_.assignment.size();
  nodes_[0].relaxation = adopted(root);
  for (const Constraint& cut : root.cuts) tools_.pool.add(cut);
}

void Tree::descend(Span<Lit> literals) {
  if (bounder_.certifier) bounder_.certifier->descend();
  Node& node = nodes_.emplace_back();
  node.assigned_before = bounder_.assignment.size();
  node.is_closed = root_state_ == State::kClosed || !bounder_.assignment.assign(literals);
  last_branch_ = depth() > 1 ? literals[0] : kNoLit;
  Node& parent = nodes_[depth() - 1];
  if (depth() == 1 && !is_lns_ && !node.is_closed) start_cube(node, literals);
  if (!node.is_closed && !node.relaxation) inherit_relaxation(node, parent);
  parent.has_descended = true;
}

// What the landmark has fixed and cut holds within its cube, for as long as the top only falls.
void Tree::start_cube(Node& node, Span<Lit> cube) {
  Propagation& assignment = bounder_.assignment;
  const auto is_true = [&](Lit literal) { return assignment.is_true(literal); };
  if (const std::shared_ptr<const Start> start = std::move(expected_)) {
    node.is_closed = !assignment.assign(start->assigned);
    node.relaxation = adopted(*start);
  } else if (landmark_.relaxation &&
             std::all_of(landmark_.cube.begin(), landmark_.cube.end(), is_true)) {
    node.is_closed = !assignment.assign(landmark_.assigned);
    node.relaxation = copy_of(*landmark_.relaxation);
  }
  cube_.assign(cube.begin(), cube.end());
}

void Tree::ascend() {
  if (bounder_.certifier) bounder_.certifier->ascend();
  bounder_.shrink(nodes_.back().assigned_before);
  std::unique_ptr<Relaxation>& relaxation = nodes_.back().relaxation;
  if (relaxation && spares_.size() < kMostSpares && relaxation->bytes() < kLargestSpare)
    spares_.push_back(std::move(relaxation));
  nodes_.pop_back();
}

std::unique_ptr<Relaxation> Tree::copy_of(const Relaxation& relaxation) {
  tools_.meter.spend(200 + relaxation.own_bytes() / 8);
  if (spares_.empty()) return std::make_unique<Relaxation>(relaxation);
  std::unique_ptr<Relaxation> copy = std::move(spares_.back());
  spares_.pop_back();
  *copy = relaxation;
  return copy;
}

// Takes the parent's if that is no longer needed or too large to keep, else copies the nearest.
void Tree::inherit_relaxation(Node& node, Node& parent) {
  node.kept_bytes = parent.kept_bytes;
  const std::size_t most_kept = is_lns_ ? kMostKeptBytesInLns : kMostKeptBytes;
  if (depth() > 1 && parent.relaxation && (parent.has_descended || parent.kept_bytes > most_kept)) {
    node.relaxation = std::move(parent.relaxation);
    return;
  }
  if (parent.relaxation) node.kept_bytes += parent.relaxation->bytes();
  const Node* nearest = &parent;
  while (!nearest->relaxation) --nearest;
  node.relaxation = copy_of(*nearest->relaxation);
}

void Tree::note_gain() {
  if (last_branch_ == kNoLit) return;
  const Node& parent = nodes_[depth() - 1];
  const double distance = is_positive(last_branch_) ? 1 - parent.value : parent.value;
  if (distance > kLeastBranchDistance && distance < 1 - kLeastBranchDistance)
    tools_.pseudo_costs.note(last_branch_, distance, bounder_.estimate() - parent.estimate);
}

// Other cuts cost a node more than they bring. False if it finds none.
bool Tree::add_cliques(Relaxation& relaxation) {
  clique_rows_.clear();
  return (tools_.is_packing || tools_.pool.needs_cliques()) &&
         bounder_.add_with_cliques(relaxation, clique_rows_);
}

// True if that found a better model.
bool Tree::round_if_due(const Relaxation& relaxation, bool is_whole) {
  const double share =
      tools_.is_packing ? kRoundingFactorInPacking * kRoundingShare : kRoundingShare;
  if (!is_whole && spent_on_rounding_ > share * spent_) return false;
  const Ticks began = tools_.meter.spent();
  const Wide limit = tools_.goal.limit();
  rounding_.round(relaxation, is_whole);
  spent_on_rounding_ += tools_.meter.spent() - began;
  return tools_.goal.limit() < limit;
}

Choice Tree::choose(Relaxation& relaxation, State state, Ticks deadline) {
  if (tools_.is_packing) return branching_.choose_by_weight(relaxation);
  const Ticks began = tools_.meter.spent();
  Ticks allowed = 0;
  // Near the root a branch changes much of the basis, and a trial that is cut short misses that.
  const double tight_rows = count_of(relaxation.tight_rows());
  const double pivots = std::max(pivots_per_node_, tight_rows / (count_of(cube_) + depth() + 1));
  if (!is_lns_ && state == State::kSolved) {
    // The first nodes matter most, so they may borrow about what a few dozen nodes take.
    const double advance = kTrialAdvance * pivots * static_cast<double>(relaxation.own_bytes());
    allowed = static_cast<Ticks>(kTrialShare * spent_ + advance) - spent_on_trials_;
  }
  const Choice choice = branching_.choose(relaxation, kSpareTrialPivots + static_cast<int>(pivots),
                                          std::min(began + allowed, deadline), is_lns_,
                                          spent_ > kWorkBeforeThoroughRating);
  spent_on_trials_ += tools_.meter.spent() - began;
  return choice;
}

// Without a literal, the node is closed.
Choice Tree::settle(Relaxation& relaxation, State state, Ticks deadline) {
  for (bool is_first = true; state != State::kClosed;
       state = bounder_.solve(relaxation, deadline)) {
    const bool is_whole = !branching_.list_candidates(relaxation);
    if (round_if_due(relaxation, is_whole)) continue;
    const bool may_cut = state == State::kSolved && tools_.meter.spent() < deadline;
    if (may_cut && (std::exchange(is_first, false) || is_whole) && add_cliques(relaxation))
      continue;
    const double gap = static_cast<double>(tools_.goal.limit() - bounder_.bound()) + 1;
    if (is_whole || gap < relaxation.resolution()) return branching_.choose_blindly(relaxation);
    const Choice choice = choose(relaxation, state, deadline);
    if (!choice.is_forced) return choice;
    if (!bounder_.assignment.assign(choice.literal)) break;
  }
  return {};
}

Verdict<Wide> Tree::examine() {
  Node& node = nodes_.back();
  if (node.is_closed) return Verdict<Wide>::closed();
  Relaxation& relaxation = *node.relaxation;
  const Ticks began = tools_.meter.spent(), deadline = began + kNodeTicks;
  const std::uint64_t pivots_before = tools_.workspace.pivots;
  const State state = bounder_.solve(relaxation, deadline);
  const auto pivots = static_cast<double>(tools_.workspace.pivots - pivots_before);
  pivots_per_node_ += (pivots - pivots_per_node_) / kPivotsWindow;
  note_gain();
  relaxation.note_idle_rows();
  const Choice choice = settle(relaxation, state, deadline);
  spent_ += tools_.meter.spent() - began;
  if (choice.literal == kNoLit) return Verdict<Wide>::closed();
  if (depth() == 1 && !is_lns_) {
    landmark_ = {cube_, bounder_.assignment.trail(), relaxation};
    tools_.meter.spend(relaxation.own_bytes() / 8);
  }
  node.estimate = bounder_.estimate();
  node.value = bounder_.point()[var_of(choice.literal)];
  return {bounder_.bound(), choice.literal, choice.first_share};
}

}  // namespace maxdpll::branch_and_cut
