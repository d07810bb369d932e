// From a history to plant graphs, at whole ages and between them.
// Everything here throws InputError for a plant that passes a limit.
#pragma once

#include <functional>

#include "graph/plant_graph.hpp"
#include "growth/director.hpp"
#include "growth/history.hpp"
#include "species/species.hpp"

namespace florigen::inline growth {

// Derives a grammar anew, as a snapshot holds only its own step.
using Regrow = std::function<GrowthHistory(const Species&)>;

// One individual, from the species' age back to the seedling.
class Ages {
 public:
  // The species must outlive it.
  Ages(GrowthHistory history, const Species& species, Regrow regrow);

  // At the species' age: clear of the ground and the obstacles, but not yet directed.
  PlantGraph posed() &&;

  // Directs the plant at every age that is asked for from now on. Returns the grown plant.
  PlantGraph direct_all_ages();

  // That share of the way through a cycle, which is no later than any that was asked for before.
  PlantGraph within(int cycle, double share);

 private:
  [[nodiscard]] PlantGraph pose_at(int cycle) const;
  PlantGraph& earlier();

  GrowthHistory history_;
  const Species& species_;
  Regrow regrow_;
  Director director_;
  int cycle_;
  PlantGraph later_;
  std::optional<PlantGraph> earlier_;
};

}  // namespace florigen::inline growth
