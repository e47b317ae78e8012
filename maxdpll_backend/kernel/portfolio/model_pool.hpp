// A few good models that differ from each other, for methods that start from one.
#pragma once

#include <algorithm>

#include "util/types.hpp"

namespace maxdpll {

class ModelPool {
 public:
  struct Entry {
    Model model;
    Wide cost;
  };

  // The cheapest comes first, and of equals the oldest.
  const std::vector<Entry>& entries() const { return entries_; }
  // Of two models that are nearly the same, only the cheaper stays.
  void add(Model model, Wide cost);

 private:
  std::vector<Entry> entries_;
};

}  // namespace maxdpll
