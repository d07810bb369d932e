#include "growth/director.hpp"

#include "graph/contact.hpp"
#include "growth/contact/separation.hpp"

namespace florigen::inline growth {

HistoryFacts facts_of(const GrowthHistory& history) {
  return {history.substructures[history.root].lineage.physiological_age <= 1, !history.is_snapshot,
          history.gone_edits};
}

void Director::keep_clear(PlantGraph& graph) const {
  if (facts_.is_whole_plant) resolve_contacts(graph, obstacles_, facts_.has_ground);
}

void Director::separate_organs(PlantGraph& graph) const {
  const bool stands = facts_.is_whole_plant && facts_.has_ground;
  growth::separate_organs(graph, species_, shapes_, stands ? &obstacles_ : nullptr);
}

PlantGraph Director::direct(PlantGraph grown) {
  if (!is_directed(species_) || !facts_.is_whole_plant) return grown;
  // Growth numbers only the edits that it reads.
  std::size_t read = 0;
  for (std::size_t i = 0; i < species_.edit.size(); ++i) {
    if (is_in_past(species_.edit[i]) && std::ranges::count(facts_.gone_edits, read++) > 0)
      grown.gone_edits.insert(i);
  }
  plan_.emplace(grown, species_, [this](PlantGraph& sized) { keep_clear(sized); });
  return grown;
}

}  // namespace florigen::inline growth
