#pragma once

#include "scene/scene.hpp"
#include "shape/wood_rings.hpp"

namespace florigen {

// The tube of one axis, in the pose's space. u runs round it and v along it, in bark tiles.
Mesh make_wood_mesh(const Substructure& axis, const Pose& pose, const std::vector<Ring>& rings,
                    const Wood& wood, const Bark& bark);

}  // namespace florigen
