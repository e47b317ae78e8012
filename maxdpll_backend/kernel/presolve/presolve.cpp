#include "presolve/presolve.hpp"

#include "params/presolve.hpp"
#include "presolve/rules.hpp"

namespace maxdpll::presolve {
namespace {

struct Rule {
  const char* name;
  int (*apply)(Workspace&);
  bool logs = true;  // it can tell a log its steps
};

// Each rule comes before those that would destroy what it looks for. An encoding's inputs are told
// from its helpers by their weights, so it is sought again whenever more weights have returned.
constexpr Rule kRules[] = {
    {"hardened_by_top", harden_by_top},
    {"hardened_strata", harden_stratum},
    {"twins", fix_twins, false},
    {"dominated", fix_dominated},
    {"equivalent", merge_equivalent},
    {"dominated", fix_dominated},
    {"cardinality", recover_cardinality},
    {"relaxers", eliminate_relaxers},
    {"cardinality", recover_cardinality},
    {"weighted_helpers", eliminate_weighted_helpers},
    {"cardinality", recover_cardinality},
    {"gadgets", eliminate_gadgets},
    {"weightless_helpers", eliminate_weightless_helpers},
    {"hardened_repairable", harden_repairable},
    {"low_degree", eliminate_low_degree},
    {"symmetry", break_symmetry, false},
    {"small_parts", solve_small_parts},
};

}  // namespace

std::vector<std::string> rule_names() {
  std::vector<std::string> names;
  for (const Rule& rule : kRules)
    if (std::count(names.begin(), names.end(), rule.name) == 0) names.emplace_back(rule.name);
  return names;
}

std::vector<std::string> logging_rules(std::vector<std::string> names) {
  for (const Rule& rule : kRules)
    if (!rule.logs) names.erase(std::remove(names.begin(), names.end(), rule.name), names.end());
  return names;
}

Formula<Wide> simplify(Formula<Wide> formula, const std::vector<std::string>& names, Wide top,
                       Stack& stack, KnownOptimum& known, Stats& found, Log* log, Meter& meter) {
  if (!known.is_below(top)) known = {};
  if (names.empty()) return formula;
  for (int round = 0; round < kMostRounds; ++round) {
    Workspace space(formula, top, stack, known, log, meter);
    std::map<std::string, std::int64_t> last_seen;
    for (const Rule& rule : kRules) {
      if (space.is_refuted() || std::count(names.begin(), names.end(), rule.name) == 0) continue;
      std::int64_t& seen = last_seen.try_emplace(rule.name, -1).first->second;
      if (seen == space.changes()) continue;
      if (const int count = rule.apply(space); count > 0) found[rule.name] += count;
      seen = space.changes();
      if (known) known.require(space.keeps_known_optimum(), std::string("the rule ") + rule.name);
    }
    if (space.changes() == 0 && !space.is_refuted()) break;
    formula = {};
    formula = space.finish();
    if (known) known.require(formula.cost(known.model) == known.cost, "renumbering");
    const auto size = static_cast<std::int64_t>(formula.size());
    if (size == 0 && formula.variables == 0) break;
    if (size > kSmallSize && space.changes() * kMostLiteralsPerChange < size) break;
  }
  return formula;
}

}  // namespace maxdpll::presolve
