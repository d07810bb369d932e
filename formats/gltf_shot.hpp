// What moves: heroes as core glTF animation, and crowds as instances with an extension.
#pragma once

#include "formats/gltf_parts.hpp"
#include "scene/scene.hpp"

namespace florigen {

// Returns their nodes. `materials` gives the file's index for each of the scene's.
std::vector<int> add_actors(GltfModel& model, const Scene& scene,
                            const std::vector<int>& materials);

}  // namespace florigen
