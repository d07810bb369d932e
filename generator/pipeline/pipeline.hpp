// The stages in a row. Both functions throw InputError for a plant that passes a limit.
#pragma once

#include "plant/census.hpp"
#include "pose/extent.hpp"
#include "scene/scene.hpp"
#include "species/species.hpp"

namespace florigen {

struct Summary {
  Census census;
  Extent extent;  // bounds, for a plant too large to write
};

// Counts and size, without meshing.
Summary summarise(const Species& species);

Scene make_scene(const Species& species);

}  // namespace florigen
