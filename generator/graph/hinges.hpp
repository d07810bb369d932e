// Where an axis bends in the wind. Between hinges it is rigid, and so never stretches.
#pragma once

#include "graph/plant_graph.hpp"

namespace florigen::inline graph {

// Joints, in order. A welded axis has none within its fork.
std::vector<std::size_t> find_hinges(const Limb& limb, bool is_welded, double plant_size);

inline double size_of(const PlantGraph& graph) {
  return graph.unedited_size.value_or(2 * graph.limbs[graph.root].bounds.radius);
}

}  // namespace florigen::inline graph
