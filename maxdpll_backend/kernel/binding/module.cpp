#include "binding/binding.hpp"
#include "util/simd.hpp"

NB_MODULE(_kernel, scope) {
  using namespace maxdpll;
  // Solvers held by a daemon thread or a traceback may outlive the module, which is no leak.
  nanobind::set_leak_warnings(false);
  const PreparedThread importer;
  binding::Module module(scope);
  binding::bind_adjacency(module);
  binding::bind_clauses(module);
  binding::bind_encodings(module);
  binding::bind_graphs(module);
  binding::bind_job(module);
  binding::bind_parser(module);
  binding::bind_portfolio(module);
  binding::bind_proof(module);
  binding::bind_refuter(module);
  binding::bind_sat(module);
  binding::bind_session(module);
  binding::bind_weights(module);
  scope.attr("CHECKS") = kChecks;
  module.def("limit_vector_bytes",
             [](int bytes) { return vector_bytes = std::min(bytes, widest_vector_bytes()); });
}
