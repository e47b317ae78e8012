// A proof as Python holds it.
#pragma once

#include <memory>

#include "binding/binding.hpp"
#include "proof/proof.hpp"

namespace maxdpll::binding {

struct HeldProof {
  // Only the thread that Python called on may write to it.
  std::shared_ptr<proof::Proof> proof;
  // The proof borrows both, so that it can be freed without the GIL.
  nb::object write, state_top;
  std::vector<proof::Id> links;             // see `bridge`
  proof::Id below = 0;                      // see `assume_below`
  std::optional<nb::python_error> failure;  // of `write`, after which the text is dropped
};

}  // namespace maxdpll::binding
