#pragma once

#include "formats/gltf/parts.hpp"
#include "model/model.hpp"

namespace florigen::inline formats {

// Adds the materials that are used, and each of their images once.
// Returns the file's index for each of the model's materials.
std::vector<int> add_materials(GltfModel& gltf, const Model& model,
                               const std::vector<bool>& is_used);

// Vertex colours that stand in for weathering and moss, where a reader knows only core glTF.
std::vector<std::array<std::uint8_t, 4>> core_bark_tints(const BarkMaterial& bark,
                                                         const Mesh& mesh);

}  // namespace florigen::inline formats
