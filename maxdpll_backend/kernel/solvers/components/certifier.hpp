// The parts in a proof. Each has a proof of its own, and their bounds add up to the whole's.
#pragma once

#include "proof/part.hpp"

namespace maxdpll::components {

class Certifier {
 public:
  Certifier(proof::Proof& whole, int parts, Wide constant)
      : whole_(whole), parts_(parts), open_(parts), total_(constant) {}

  // Comes once, before the part's first turn.
  std::shared_ptr<proof::Proof> open(int index, Span<Var> variables, const Formula<Wide>& formula,
                                     Meter& meter) {
    const auto part = parts_[index].proof =
        std::make_shared<proof::Part>(whole_, variables, formula, meter);
    return {part, &part->proof};
  }

  void before_turn(int index) {
    if (open_ > 1 || std::exchange(is_alone_, true)) return;
    parts_[index].proof->stand_alone(add_up(index), total_ - parts_[index].lower);
  }

  // The part's proof has shown this bound.
  void after_turn(int index, Wide lower, bool is_settled) {
    Entry& part = parts_[index];
    if (lower > part.lower) {
      whole_.erase(std::exchange(part.bound, part.proof->derive_bound(lower)));
      total_ += lower - std::exchange(part.lower, lower);
    }
    if (!is_settled) return;
    part.proof.reset();
    --open_;
  }

  void show() {
    if (total_ <= whole_.bound()) return;
    const proof::Id all = add_up(-1);
    whole_.show(total_, [all](proof::Sum& sum) { sum.add(all); });
    whole_.erase(std::exchange(shown_, all));
  }

 private:
  struct Entry {
    std::shared_ptr<proof::Part> proof;
    Wide lower = 0;
    proof::Id bound = 0;
  };

  proof::Id add_up(int left_out) {
    proof::Sum sum(whole_.out);
    for (int index = 0; index < count_of(parts_); ++index)
      if (index != left_out) sum.add(parts_[index].bound);
    return sum.finish();
  }

  proof::Proof& whole_;
  std::vector<Entry> parts_;
  int open_;
  bool is_alone_ = false;
  Wide total_;
  proof::Id shown_ = 0;
};

}  // namespace maxdpll::components
