// Growth lays a climbing shoot on its support while it is thin. This keeps it there as it thickens,
// or when the plant is given another size.
#pragma once

#include "graph/obstacles.hpp"
#include "graph/plant_graph.hpp"

namespace florigen::inline graph {

// Returns whether any node has moved. None moves further than its radius, unless it had left the
// surface.
bool cling(std::vector<Node>& nodes, const Frame& ground_from_limb, const Obstacles& obstacles);

}  // namespace florigen::inline graph
