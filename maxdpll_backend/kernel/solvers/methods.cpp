#include "solvers/methods.hpp"

#include "solvers/branch_and_cut/branch_and_cut.hpp"
#include "solvers/bucket_elimination/elimination.hpp"
#include "solvers/clique/clique.hpp"
#include "solvers/components/components.hpp"
#include "solvers/cutting_planes/cutting_planes.hpp"
#include "solvers/inconsistent_subsets/subset_search.hpp"
#include "solvers/lns/lns.hpp"
#include "solvers/local_search/local_search.hpp"
#include "solvers/max_dpll/max_dpll.hpp"
#include "solvers/maxcdcl/maxcdcl.hpp"
#include "solvers/odd_cycle/cycle_search.hpp"
#include "solvers/oll/oll.hpp"
#include "solvers/sat_walk/sat_walk.hpp"
#include "solvers/sdp/sdp_search.hpp"
#include "tree/iterative_bounding.hpp"
#include "tree/tree_search.hpp"

namespace maxdpll {
namespace {

// Of two methods that are due together, or that both take over, the earlier goes first.
template <class W>
std::vector<Method<W>> rows() {
  namespace subsets = inconsistent_subsets;
  // clang-format off
  return {
      {{"bucket_elimination", "dp", kProves | kAnyComponents | kPlansFirst,
        bucket_elimination::bid},
       Form::kClausal, nullptr, bucket_elimination::make_elimination<W>},
      {{"oll", "cores", kProves | kLogs, oll::bid},
       Form::kAsItIs, nullptr, oll::make<W>},
      {{"local_search", "dpll", kParallel | kAnyComponents, local_search::bid},
       Form::kNoGroups, nullptr, local_search::make_local_search<W>},
      {{"row_weighting", "dpll", kParallel, local_search::bid_for_row_weighting},
       Form::kLinearCostNoGroups, nullptr, local_search::make_row_weighting<W>},
      {{"sat_walk", "dpll", kParallel, sat_walk::bid},
       Form::kLinearCost, nullptr, sat_walk::make<W>},
      {{"lns", "dpll", kParallel, lns::bid},
       Form::kAsItIs, nullptr, lns::make<W>},
      {{"clique_annealing", "dpll", kParallel | kAnyComponents, clique::bid_for_annealing},
       Form::kAsItIs, clique::fits_annealing<W>, clique::make_annealing<W>},
      {{"independent_set_reductions", "dpll", kProves | kParallel | kNests,
        clique::bid_for_reductions},
       Form::kAsItIs, clique::fits_reductions<W>, clique::make_reductions<W>},
      {{"components", "dpll", kProves | kParallel | kNests | kLogs, components::bid},
       Form::kAsItIs, nullptr, components::make<W>},
      {{"planted_clique", "dpll", kProves | kParallel | kLogs, clique::bid_for_planted},
       Form::kAsItIs, clique::fits_planted<W>, clique::make_planted<W>},
      {{"colouring", "dpll", kTree | kRelaxation | kLogs, clique::bid_for_colouring},
       Form::kLinearCost, clique::fits_colouring<W>, make_tree<W, clique::make_colouring<W>>},
      {{"branch_and_cut", "dpll", kTree | kRelaxation | kLogs, branch_and_cut::bid},
       Form::kLinearCost, nullptr, make_tree<W, branch_and_cut::make_search<W>>},
      {{"max_dpll_1", "dpll", kTree | kLogs | kResolves, nullptr},
       Form::kClausal, nullptr, make_tree<W, max_dpll::make_max_dpll<W, 1>>},
      {{"max_dpll_2", "dpll", kTree | kLogs | kResolves, nullptr},
       Form::kClausal, nullptr, make_tree<W, max_dpll::make_max_dpll<W, 2>>},
      {{"max_dpll_3", "dpll", kTree | kLogs | kResolves, nullptr},
       Form::kClausal, nullptr, make_tree<W, max_dpll::make_max_dpll<W, 3>>},
      {{"max_dpll_4", "dpll", kTree | kLogs | kResolves, max_dpll::bid},
       Form::kClausal, nullptr, make_tree<W, max_dpll::make_max_dpll<W, 4>>},
      {{"odd_cycle", "dpll", kTree | kRelaxation | kLogs, odd_cycle::bid},
       Form::kNoGroups, odd_cycle::fits<W>, make_tree<W, odd_cycle::make_search<W>>},
      {{"sdp", "dpll", kTree | kRelaxation, sdp::bid},
       Form::kNoGroups, sdp::fits<W>, make_tree<W, sdp::make_search<W>>},
      {{"inconsistent_subsets", "dpll", kTree | kLogs | kResolves, subsets::bid},
       Form::kNoGroups, subsets::fits<W>, make_tree<W, subsets::make_search<W>>},
      {{"iterative_bounding", "dpll", kProves | kParallel, subsets::bid_for_iterative_bounding},
       Form::kNoGroups, subsets::fits<W>, make_iterative_bounding<W, subsets::make_search<W>>},
      {{"maxcdcl", "dpll", kProves | kLogs, maxcdcl::bid},
       Form::kAsItIs, nullptr, maxcdcl::make_maxcdcl<W>},
      {{"cutting_planes", "dpll", kProves | kLogs, cutting_planes::bid},
       Form::kLinearCost, cutting_planes::fits<W>, cutting_planes::make<W>},
  };
  // clang-format on
}

}  // namespace

const MethodTable& method_table() {
  static const MethodTable table{rows<Narrow>(), rows<Wide>()};
  return table;
}

}  // namespace maxdpll
