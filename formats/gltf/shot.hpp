// What moves: single nodes as core glTF animation, and instances with an extension.
#pragma once

#include "formats/gltf/parts.hpp"
#include "model/model.hpp"

namespace florigen::inline formats {

// Returns their nodes. `materials` gives the file's index for each of the model's.
std::vector<int> add_objects(GltfModel& gltf, const Model& model,
                             const std::vector<int>& materials);

// The content of FLORIGEN_sprays.
Json add_sprays(GltfModel& gltf, const std::vector<Spray>& sprays);

}  // namespace florigen::inline formats
