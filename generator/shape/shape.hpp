#pragma once

#include <set>

#include "pose/skeleton.hpp"
#include "scene/scene.hpp"
#include "shape/rigging.hpp"
#include "species/species.hpp"

namespace florigen {

// Organs that move, and so are left out of the still meshes: each as a pose and an id in that.
using Withheld = std::set<std::pair<std::size_t, Id>>;

struct Shaped {
  Scene scene;
  std::optional<Rigging> rigging;  // in wind; its tracks wait for the length of the shot
};

// The meshes, instances and materials of a plant, given the skeleton that `pose` made of it.
// Throws InputError, before any meshing, if they would pass a limit.
Shaped shape(const Plant& plant, const Skeleton& skeleton, const Species& species,
             const Withheld& withheld = {});

}  // namespace florigen
