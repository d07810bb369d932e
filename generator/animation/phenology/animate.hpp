#pragma once

#include <functional>

#include "mesh/plant_mesh.hpp"
#include "model/model.hpp"
#include "species/species.hpp"

namespace florigen::inline animation {

// The plant's model with its litter, and with a clip if anything moves. `after_meshing` is called
// once the still meshes are made. Throws InputError if a bloom or a fall has nothing to show, or
// if the model would pass a limit.
Model mesh_and_animate(const PlantGraph& graph, const Species& species,
                       const MeshingOptions& options, const std::function<void()>& after_meshing);

}  // namespace florigen::inline animation
