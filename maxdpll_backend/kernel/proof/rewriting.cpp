#include "proof/rewriting.hpp"

namespace maxdpll::proof {

template <class W>
Rewriting::Rewriting(Path& path, const Formula<W>& formula)
    : path_(path),
      proof_(path.proof),
      rows_(formula.rows),
      calculus_(proof_),
      row_ids_(rows_.size()) {
  path.has_all_hints = true;
  for (int index = 0; index < formula.clauses.size(); ++index) {
    if (formula.weights[index] != proof_.ceiling()) continue;
    const Span<Lit> clause = formula.clauses[index];
    const Lit holds = clause.size() == 1 ? clause[0] : negated(proof_.falsity(clause).literal);
    apply(proof_.clause({holds}), formula.weights[index]);
  }
  add_up();
}

void Rewriting::descend(Span<Lit> literals) {
  calculus_.open_level();
  totals_.push_back(totals_.back());
  if (proof_.is_commented && !literals.empty())
    (proof_.out << "% branch:").literal(literals[0]).text("\n");
}

void Rewriting::ascend() {
  calculus_.close_level();
  totals_.pop_back();
  pending_.clear();
}

void Rewriting::shorten(Span<Lit> clause, Span<Lit> kept, Wide weight) {
  if (kept.size() == clause.size() || clause.size() == 1) return;
  if (proof_.is_commented)
    tell("unit clause reduction", {{clause.begin(), clause.end()}}, {{kept.begin(), kept.end()}},
         weight);
  if (kept.size() < 2) return apply(premise(clause), weight);
  if (clause.size() > 3) return apply(path_.keep(calculus_.shortening(clause, kept)), weight);
  const Lit lost = clause[0] ^ clause[1] ^ clause[2] ^ kept[0] ^ kept[1];
  apply(calculus_.shortening(kept[0], kept[1], lost), weight);
}

// The two terms cancel by themselves.
void Rewriting::resolve_opposites(Lit literal, Wide weight) {
  if (proof_.is_commented)
    tell("neighbourhood resolution", {{literal}, {negated(literal)}}, {{}}, weight);
}

void Rewriting::resolve_neighbours(Lit a, Lit b, Wide weight) {
  if (proof_.is_commented)
    tell("neighbourhood resolution", {{a, b}, {a, negated(b)}}, {{a}}, weight);
  apply(calculus_.neighbourhood(a, b), weight);
}

void Rewriting::resolve_chain(Span<Lit> literals, Wide weight) {
  if (proof_.is_commented) {
    std::vector<Clause> premises{{literals[0]}}, conclusions{{}};
    for (std::size_t at = 1; at < literals.size(); ++at) {
      premises.push_back({negated(literals[at - 1]), literals[at]});
      conclusions.push_back({literals[at - 1], negated(literals[at])});
    }
    premises.push_back({negated(literals.end()[-1])});
    tell("chain resolution", premises, conclusions, weight);
  }
  for (std::size_t at = 1; at < literals.size(); ++at) link(literals[at - 1], literals[at], weight);
}

void Rewriting::resolve_cycle(Lit l, Lit h, Lit q, Wide weight) {
  if (proof_.is_commented)
    tell("cycle resolution", {{l, h}, {negated(l), q}, {negated(h), q}},
         {{q}, {l, h, negated(q)}, {negated(l), negated(h), q}}, weight);
  apply(calculus_.cycle(l, h, q), weight);
}

void Rewriting::use_row(int index) {
  if (row_ids_[index] == 0) row_ids_[index] = proof_.restate(rows_[index]);
  path_.hint(row_ids_[index]);
}

Id Rewriting::total(Id top, const Proof::Evidence& more) {
  Sum sum(proof_.out);
  for (const auto& [inequality, weight] : pending_) sum.add(inequality, weight);
  if (more) more(sum);
  sum.add(top);
  sum.add(totals_.back());
  return path_.keep(sum.finish());
}

void Rewriting::add_up() {
  if (!pending_.empty()) totals_.back() = total(0, nullptr);
  pending_.clear();
}

void Rewriting::harden(Wide top, const Proof::Evidence& more) {
  say("hardening: the steps so far, and the top");
  add_up();
  path_.hint(total(proof_.below(top), more));
}

void Rewriting::close(Wide top, const Proof::Evidence& more) {
  say("the empty clause has reached the top");
  path_.hint(total(proof_.below(top), more));
  pending_.clear();
}

void Rewriting::branch(Wide bound, const Proof::Evidence& more) {
  add_up();
  if (totals_.size() > 2) return;
  proof_.show(bound, [root = total(0, more)](Sum& sum) { sum.add(root); });
}

void Rewriting::say(std::string_view words) {
  if (proof_.is_commented) (proof_.out << "%").text(words).text("\n");
}

void Rewriting::tell(std::string_view rule, const std::vector<Clause>& premises,
                     const std::vector<Clause>& conclusions, Wide weight) {
  Writer& out = proof_.out;
  const auto write = [&](const std::vector<Clause>& clauses) {
    for (const Clause& clause : clauses) {
      out << "(";
      for (const Lit& literal : clause)
        (&literal == clause.data() ? out : out << "v").literal(literal);
      out << ")";
    }
  };
  (out << "%").text(rule) << ":";
  write(premises);
  out << "=>";
  write(conclusions);
  (out << "with weight" << weight).text("\n");
}

template Rewriting::Rewriting(Path&, const Formula<Narrow>&);
template Rewriting::Rewriting(Path&, const Formula<Wide>&);

}  // namespace maxdpll::proof
