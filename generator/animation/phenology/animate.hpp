#pragma once

#include <functional>

#include "core/input_error.hpp"
#include "mesh/plant_mesh.hpp"
#include "model/model.hpp"
#include "species/species.hpp"

namespace florigen::inline animation {

// A bloom or a fall has nothing to show.
class NothingMovesError : public InputError {
 public:
  using InputError::InputError;
};

// The plant's model with its litter, and with a clip if anything moves. `after_meshing` is called
// once the still meshes are made. Throws NothingMovesError, or InputError
// if the model would pass a limit.
Model mesh_and_animate(const PlantGraph& graph, const Species& species,
                       const MeshingOptions& options, const std::function<void()>& after_meshing);

}  // namespace florigen::inline animation
