// Every search method of the kernel. Python chooses among them by name.
#include "portfolio/subsolver.hpp"

#include "portfolio/copies.hpp"
#include "solvers/branch_and_cut/branch_and_cut.hpp"
#include "solvers/bucket_elimination/elimination.hpp"
#include "solvers/clique/clique.hpp"
#include "solvers/inconsistent_subsets/subset_search.hpp"
#include "solvers/local_search/local_search.hpp"
#include "solvers/max_dpll/max_dpll.hpp"
#include "solvers/maxcdcl/maxcdcl.hpp"
#include "solvers/odd_cycle/cycle_search.hpp"
#include "solvers/sdp/sdp_search.hpp"
#include "tree/iterative_bounding.hpp"

namespace maxdpll {

template <class W>
const Method<W>& method_named(const std::string& name) {
  static const Method<W> methods[] = {
      {"level1", max_dpll::make_max_dpll<W, 1>, nullptr, nullptr, Form::kClausal},
      {"level2", max_dpll::make_max_dpll<W, 2>, nullptr, nullptr, Form::kClausal},
      {"level3", max_dpll::make_max_dpll<W, 3>, nullptr, nullptr, Form::kClausal},
      {"level4", max_dpll::make_max_dpll<W, 4>, nullptr, nullptr, Form::kClausal},
      {"packing_local", nullptr, clique::make_annealing<W>, clique::fits_annealing<W>,
       Form::kAsItIs},
      {"colouring", clique::make_colouring<W>, nullptr, clique::fits_colouring<W>,
       Form::kLinearCost},
      {"prices", branch_and_cut::make_search<W>, nullptr, nullptr, Form::kLinearCost},
      {"semidefinite", sdp::make_search<W>, nullptr, sdp::fits<W>, Form::kNoGroups},
      {"cycles", odd_cycle::make_search<W>, nullptr, odd_cycle::fits<W>, Form::kNoGroups},
      {"subsets", inconsistent_subsets::make_search<W>, nullptr, inconsistent_subsets::fits<W>,
       Form::kNoGroups},
      {"ladder", nullptr, make_iterative_bounding<W, inconsistent_subsets::make_search<W>>,
       inconsistent_subsets::fits<W>, Form::kNoGroups},
      {"pieces", nullptr, clique::make_pieces<W>, clique::fits_pieces<W>, Form::kAsItIs},
      {"planted", nullptr, make_copies<W, clique::make_planted<W>>, clique::fits_planted<W>,
       Form::kAsItIs},
      {"local", nullptr, local_search::make_local_search<W>, nullptr, Form::kNoGroups},
      {"learning", nullptr, maxcdcl::make_maxcdcl<W>, nullptr, Form::kAsItIs},
      {"tables", nullptr, bucket_elimination::make_elimination<W>, nullptr, Form::kClausal},
  };
  for (const Method<W>& method : methods)
    if (name == method.name) return method;
  throw std::invalid_argument("the kernel has no method named " + name);
}

template const Method<Narrow>& method_named(const std::string&);
template const Method<Wide>& method_named(const std::string&);

}  // namespace maxdpll
