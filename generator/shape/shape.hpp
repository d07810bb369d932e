#pragma once

#include "hair/coat.hpp"
#include "pose/skeleton.hpp"
#include "scene/scene.hpp"
#include "shape/aim.hpp"
#include "shape/rigging.hpp"
#include "species/species.hpp"

namespace florigen {

struct Shaped {
  Scene scene;
  std::optional<Rigging> rigging;  // in wind; its tracks wait for the length of the shot
};

// The meshes, instances and materials of a plant, given the skeleton that `pose` made of it.
// Throws InputError, before any meshing, if they would pass a limit, with the withheld organs'
// hair.
Shaped shape(const Plant& plant, const Skeleton& skeleton, const Species& species,
             const Withheld& withheld = {}, const CoatSize& withheld_coats = {},
             Aim aim = Aim::as_cut);

}  // namespace florigen
