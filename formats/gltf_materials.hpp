#pragma once

#include "formats/gltf_parts.hpp"
#include "scene/scene.hpp"

namespace florigen {

// Adds the materials that the scene's meshes use, and each of their images once.
// Returns the file's index for each of the scene's materials.
std::vector<int> add_materials(GltfModel& model, const Scene& scene);

// Vertex colours that stand in for weathering and moss, where a reader knows only core glTF.
std::vector<std::array<std::uint8_t, 4>> core_bark_tints(const BarkMaterial& bark,
                                                         const Mesh& mesh);

}  // namespace florigen
