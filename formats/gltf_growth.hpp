// FLORIGEN_growth, which formats/README.md specifies.
#pragma once

#include "formats/gltf_parts.hpp"
#include "scene/scene.hpp"

namespace florigen {

Json add_growth(GltfModel& model, const Scene& scene, const std::vector<int>& materials);

}  // namespace florigen
