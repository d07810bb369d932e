#pragma once

#include "graph/obstacles.hpp"
#include "species/species.hpp"

namespace florigen::inline growth {

// The dodge with which a tendril reaches the nearest obstacle and winds round it. It is none for
// another organ, and if nothing within reach is thin enough. The organ has no dodge yet.
Dodge find_grasp(const Organ& organ, const Limb& limb, const Frame& ground_from_limb,
                 const Species& species, const Obstacles& obstacles);

}  // namespace florigen::inline growth
