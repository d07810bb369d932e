#pragma once

#include "pose/skeleton.hpp"
#include "scene/scene.hpp"
#include "species/species.hpp"

namespace florigen {

// The meshes, instances and materials of a plant, given the skeleton that `pose` made of it.
// Throws InputError, before any meshing, if they would pass a limit.
Scene shape(const Plant& plant, const Skeleton& skeleton, const Species& species);

}  // namespace florigen
