// FLORIGEN_growth, which formats/README.md specifies.
#pragma once

#include "formats/gltf_parts.hpp"
#include "scene/scene.hpp"

namespace florigen {

// An upper bound.
std::size_t growth_bytes(const Growth& growth);

Json add_growth(tinygltf::Model& model, const Scene& scene, const std::vector<int>& materials);

}  // namespace florigen
