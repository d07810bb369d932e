// Turns leaves, flowers and fruit about their feet until they cross nothing. No wood moves.
#pragma once

#include "graph/obstacles.hpp"
#include "growth/contact/organ_shapes.hpp"

namespace florigen::inline growth {

// Gives each organ its dodge. A copy of a shared limb becomes a limb of its own only where its
// organs must differ from those of the others. Without obstacles, the plant has no ground either.
void separate_organs(PlantGraph& graph, const Species& species, const OrganShapes& shapes,
                     const Obstacles* obstacles);

}  // namespace florigen::inline growth
