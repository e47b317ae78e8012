#include "portfolio/model_pool.hpp"

#include "params/policy.hpp"

namespace maxdpll {

using namespace params::portfolio;

void ModelPool::add(Model model, Wide cost) {
  const auto is_near = [&](const Entry& entry) {
    int differences = 0;
    for (std::size_t i = 0; i < model.size(); ++i) differences += model[i] != entry.model[i];
    return differences <= kNearShare * count_of(model);
  };
  const auto is_dearer = [&](const Entry& entry) { return entry.cost > cost; };
  const auto place = std::find_if(entries_.begin(), entries_.end(), is_dearer) - entries_.begin();
  if (place >= kPooledModels || std::any_of(entries_.begin(), entries_.begin() + place, is_near))
    return;
  // Nothing may fail between dropping the best model and adding a better one.
  entries_.reserve(kPooledModels + 1);
  entries_.erase(std::remove_if(entries_.begin() + place, entries_.end(), is_near), entries_.end());
  entries_.insert(entries_.begin() + place, {std::move(model), cost});
  if (count_of(entries_) > kPooledModels) entries_.pop_back();
}

}  // namespace maxdpll
