#pragma once

#include "formats/gltf_parts.hpp"
#include "scene/scene.hpp"

namespace florigen {

// Adds a material with its maps, and returns its index. `pngs` are the scene's images, encoded.
int add_material(tinygltf::Model& model, const Scene& scene, const Material& material,
                 const std::vector<std::vector<std::uint8_t>>& pngs);

// COLOR_0 for wood: it darkens twigs and fissured bark for readers that know only core glTF.
std::vector<std::array<std::uint8_t, 4>> core_bark_tints(const BarkMaterial& bark,
                                                         const Mesh& mesh);

}  // namespace florigen
