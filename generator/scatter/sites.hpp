// Where the plants of a scene stand.
#pragma once

#include "scatter/copies.hpp"
#include "scatter/terrain.hpp"

namespace florigen::inline scatter {

// Darts are thrown until each population has its count, or is out of room. The density and the
// masks then only remove plants, so that painting them moves none. Throws InputError for a place
// that is not over the ground.
Copies sow(const SceneDescription& description, const Land& land, const SizeOf& size_of);

}  // namespace florigen::inline scatter
