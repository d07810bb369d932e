// Hairs as lines, in a mesh of their own.
#pragma once

#include "formats/gltf_parts.hpp"
#include "scene/scene.hpp"

namespace florigen {

// Returns what a node's FLORIGEN_curves holds. `materials` gives the file's index for each of the
// scene's.
Json add_curves(GltfModel& model, const std::string& name, const Strands& strands,
                const std::vector<int>& materials);

}  // namespace florigen
