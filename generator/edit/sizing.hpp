// Gives a plant its height, width, trunk diameter and clear trunk. Its large limbs are stretched
// and its twigs are not; twigs are added or taken off, so that the crown stays as dense.
#pragma once

#include <unordered_map>
#include <unordered_set>

#include "graph/limb_list.hpp"
#include "species/species.hpp"

namespace florigen::inline edit {

struct SizePlan {
  // The stretch of the largest limbs, and of the trunk below its lowest limb.
  double across = 1;
  double up = 1;
  double bole = 1;
  double girth = 1;  // a further factor on the trunk's radius

  double density = 1;  // how many twigs it has for each that it had
  Id trunk = 0;
  std::size_t bole_nodes = 0;
  double trunk_radius = 0;     // at its foot
  double measured_radius = 0;  // where its diameter is taken
  double twig_radius = 0;
  double twig_size = 0;
  std::unordered_map<Id, double> limb_sizes{};  // by limb id: the largest that it is anywhere
  std::unordered_set<Id> kept{};                // branches that are never taken off
  std::vector<LimbPath> singled_out{};          // copies that are shared no more
};

// Lays a stretched plant on the ground and the obstacles.
using KeepClear = std::function<void(PlantGraph&)>;

// Throws InputError for a measure that the plant lacks, or cannot be brought to.
SizePlan plan_size(const PlantGraph& graph, const Species& species, const KeepClear& keep_clear);

void resize(PlantGraph& graph, const SizePlan& plan);

}  // namespace florigen::inline edit
